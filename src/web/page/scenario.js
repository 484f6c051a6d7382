// SPDX-License-Identifier: GPL-2.0
// The scenario's text, and what the current step said.

const LINES_AROUND = 120;

/** @typedef {{first: number, last: number, kind: string, text: string}} Passage */

/** @param {string} reply */
function isFailure(reply) {
  return /^(error|\S+ failed)\b/.test(reply);
}

/**
 * Comment lines run together as prose, but an indented one is a drawing.
 * @param {string[]} lines
 * @param {number} first
 * @param {number} last
 */
function passagesOf(lines, first, last) {
  /** @type {Passage[]} */
  const passages = [];
  for (let number = first; number <= last; ++number) {
    const line = lines[number - 1].trim();
    const text = line.replace(/^# ?/, "");
    const kind = !text ? "blank" : text === line ? "command" : /^\s/.test(text) ? "drawing" : "prose";
    const previous = passages.at(-1);
    if (previous?.kind === kind && (kind === "prose" || kind === "drawing")) {
      const wasFull = kind === "prose" && lines[number - 2].length > 60;
      previous.text += (wasFull ? " " : "\n") + text;
      previous.last = number;
    } else {
      passages.push({ first: number, last: number, kind, text });
    }
  }
  return passages;
}

/** @param {string} line */
function partsOfCommand(line) {
  const [, name, options, expectation = "", comment] = /^([^\s#]*)([^#]*?)(=>[^#]*)?(#.*|)$/s.exec(line.trim()) ?? [];
  return { name, options, expectation, comment };
}

/**
 * It must not wrap, so the style sheet shrinks it to fit.
 * @param {string} text
 */
function drawingOf(text) {
  const drawing = html("span", "", text);
  const letters = Math.max(...text.split("\n").map((line) => line.length));
  drawing.style.setProperty("--letters", String(letters));
  return drawing;
}

/** @param {Passage} passage */
function wordsOf({ kind, text }) {
  if (kind === "drawing") return drawingOf(text);
  if (kind !== "command")
    return html("span", "", ...text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? html("code", "", part) : part)));

  const { name, options, expectation, comment } = partsOfCommand(text);
  const breakable = options.split(/(?<=\|)/).flatMap((part) => [part, html("wbr", "")]);
  return html("span", "", html("b", "", name), ...breakable,
    html("span", "expectation", expectation), html("span", "comment", comment));
}

/**
 * Only the lines near the step are drawn, so a long scenario costs no more than a short one.
 * @param {Moment} moment
 * @param {(step: number) => void} go
 */
function drawScenario(moment, go) {
  const { lines, steps, complaint } = moment.recording;
  const lastRun = complaint ? steps[steps.length - 1][1] : lines.length;
  const introduced = steps[moment.step - 1]?.[1] ?? 0;
  const first = Math.max(1, moment.firstLine - LINES_AROUND);
  const last = Math.min(lines.length, moment.lastLine + LINES_AROUND);

  const rows = passagesOf(lines, first, last).map((passage) => {
    const current = passage.first > introduced && passage.last <= moment.lastLine;
    const unreached = passage.first > lastRun;
    const row = html("div", `line ${passage.kind} ${classesIf({ current, unreached })}`, wordsOf(passage));
    row.dataset.number = passage.kind === "command" ? String(passage.first) : "";
    if (passage.kind === "blank") row.removeAttribute("data-number");
    if (!unreached) row.onclick = () => go(lastPassing(steps, (step) => step[1] < passage.first) + 1);
    return row;
  });

  const panel = byId("scenario");
  panel.style.setProperty("--gutter", `${String(lines.length).length + 2.5}ch`);
  panel.replaceChildren(...rows);
  const current = rows.filter((row) => row.matches(".current.command")).at(-1);
  byId("reading").scrollTop = (current?.offsetTop ?? 0) - byId("reading").clientHeight / 2;
}

/**
 * A line of narration is "# ", two spaces a level, the words, and "  [linux_function]".
 * @param {string} line
 */
function toldLine(line) {
  const [, indent, words, linux = ""] = /^#? ?( *)(.*?)(?: {2}\[([^\]]*)\])?$/s.exec(line) ?? [];
  const row = html("div", "told", html("span", "", words), html("code", "", linux));
  row.style.paddingLeft = `${indent.length * 7}px`;
  return row;
}

/** @param {Moment} moment */
function typedAt({ recording, firstLine, lastLine }) {
  if (firstLine === 0) return "The scenario has no commands.";
  const commands = recording.lines.slice(firstLine - 1, lastLine).map(partsOfCommand);
  return commands.map(({ name, options }) => (name + options).trim()).filter(Boolean).join("; ");
}

/** @param {Moment} moment */
function drawStep(moment) {
  const { name, complaint, steps } = moment.recording;
  const reply = moment.reply.trimEnd();
  const parts = [html("pre", "typed", typedAt(moment))];
  if (complaint && moment.step === steps.length - 1) {
    parts.push(html("p", "", "The scenario stops here: ", complaint.slice(complaint.indexOf(": ", name.length) + 2)));
    parts[1].id = "complaint";
  }
  if (reply) {
    const short = !reply.includes("\n");
    parts.push(html("pre", `reply ${classesIf({ short, bad: isFailure(reply) })}`, reply));
  }

  const story = html("div", "");
  for (const line of [...moment.story, ...moment.afterwards]) story.append(toldLine(line));
  // A long reply would push the story out of sight.
  parts.splice(reply.split("\n").length > 3 ? -1 : parts.length, 0, story);
  byId("step").replaceChildren(...parts);
  byId("step").scrollTop = 0;
}
