// SPDX-License-Identifier: GPL-2.0
// What `grade` said, for a lesson's question or a quiz.

/**
 * @typedef {object} Mark
 * @property {number} line
 * @property {string} command
 * @property {string} answer
 * @property {boolean} right
 * @property {string} reason
 * @property {string} expected
 * @property {string} reply
 * @property {string} narration
 */

/** @typedef {{status: number, right: number, total: number, check: string, notes: string[], errors: string[], marks: Mark[]}} Grade */

/** @param {Mark} mark */
function missOf({ reason, expected, reply, narration }) {
  const miss = html("div", "miss", html("p", "", ...withCode(reason), ...(expected ? [" The right answer is ", html("code", "", expected), "."] : [])));
  const lines = reply.trimEnd();
  if (lines) miss.append(html("small", "", "The reply was"), html("pre", lines.includes("\n") ? "" : "one-line", lines));
  const story = narration.trimEnd().replace(/^# ?/gm, "");
  if (story) miss.append(html("details", "", html("summary", "", "What the allocator did"), html("pre", "", story)));
  return miss;
}

/** @param {Grade} grade @param {string} headline */
function verdictOf({ status, notes, errors }, headline) {
  const remarks = [...errors.map((error) => error.replace(/^[^:]*:(\d+): /, "Line $1: ")), ...notes];
  return html("div", `verdict ${status === 0 ? "right" : "wrong"}`,
    html("b", "", headline), ...remarks.map((remark) => html("p", "", ...withCode(remark))));
}
