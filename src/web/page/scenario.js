// SPDX-License-Identifier: GPL-2.0
// The scenario's text, and what the current step said.

/** A longer scenario has only the lines near the step drawn, so it costs no more than a short one. */
const LINES_DRAWN_WHOLE = 500;
const LINES_AROUND = 120;

/** @typedef {{first: number, last: number, kind: string, text: string}} Passage */
/** @typedef {{line: number, words: string}} Stop where a scenario went wrong, and how */

/** @type {Recording | undefined} */
let drawnRecording;

/** @param {string} reply */
function isFailure(reply) {
  return /^(error|\S+ failed)\b/.test(reply);
}

/** @param {Recording} recording @returns {Stop | undefined} */
function stopOf({ name, complaint }) {
  const [, line, words] = /^:(\d+): (.*)/s.exec(complaint.slice(name.length)) ?? [];
  return words ? { line: Number(line), words: words.replace(/^expected no error, got "error - (.*)"$/s, "$1") } : undefined;
}

/**
 * The numbers of the lines where a lesson's question and hint start, and where its check ends.
 * @param {string[]} lines
 */
function exerciseIn(lines) {
  const [question, hint, check] = ["Question", "Hint", "Check"].map((label) => lines.findIndex((line) => line.startsWith(`# ${label}:`)) + 1);
  if (question === 0 || check < question || lines.slice(question, check).some((line) => /^\s*[^#\s]/.test(line))) return undefined;
  let last = check;
  while (lines[last]?.startsWith("#")) ++last;
  return { question, hint: question < hint && hint < check ? hint : check, last };
}

/** @param {string} line @param {string} text the line without its `#` @param {number} number */
function kindOfLine(line, text, number) {
  if (!text) return "blank";
  if (text === line) return "command";
  if (number === 1 && /^(Lesson \d+|Quiz):/.test(text)) return "title";
  return /^\s/.test(text) ? "drawing" : "prose";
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
    if (number <= 3 && /^#\s*Panels:/.test(line)) continue;
    const kind = kindOfLine(line, text, number);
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
  if (kind !== "command") return html("span", "", ...withCode(text));

  const { name, options, expectation, comment } = partsOfCommand(text);
  const breakable = options.split(/(?<=\|)/).flatMap((part) => [part, html("wbr", "")]);
  return html("span", "", html("b", "", name), ...breakable,
    html("span", "expectation", expectation), html("span", "comment", comment));
}

/**
 * The playground asks a lesson's question in a card of its own. A report asks it here, and keeps the answer back.
 * @param {Moment} moment
 */
function passagesAround({ recording: { lines }, firstLine, lastLine }) {
  if (lines.length > LINES_DRAWN_WHOLE)
    return passagesOf(lines, Math.max(1, firstLine - LINES_AROUND), Math.min(lines.length, lastLine + LINES_AROUND));
  const exercise = exerciseIn(lines);
  if (!exercise) return passagesOf(lines, 1, lines.length);
  const after = passagesOf(lines, exercise.last + 1, lines.length);
  if (after.some(({ kind }) => kind === "command")) after.unshift({ first: exercise.last, last: exercise.last, kind: "heading", text: "Your commands" });
  return [...passagesOf(lines, 1, (engine.available ? exercise.question : exercise.hint) - 1), ...after];
}

/** @param {Moment} moment @param {(line: number) => void} goToLine */
function drawScenario(moment, goToLine) {
  const { lines, steps } = moment.recording;
  const stop = stopOf(moment.recording);
  const introduced = steps[moment.step - 1]?.[1] ?? 0;
  let begun = false;

  const rows = passagesAround(moment).flatMap((passage) => {
    const { first, last, kind } = passage;
    const inStep = first > introduced && last <= moment.lastLine && kind !== "title" && kind !== "heading";
    begun ||= inStep && kind !== "blank";
    const current = inStep && begun;
    const unreached = stop && first > stop.line;
    const row = html("div", `line ${kind} ${classesIf({ current, unreached })}`, wordsOf(passage));
    if (kind === "command") row.dataset.number = String(first);
    if (!unreached) row.onclick = () => String(getSelection()) || goToLine(first);
    return stop && first <= stop.line && stop.line <= last ? [row, html("p", "objection", ...withCode(stop.words))] : [row];
  });

  byId("scenario").style.setProperty("--gutter", `${String(lines.length).length + 2.5}ch`);
  byId("scenario").replaceChildren(...rows);
  // When an answer has just been run, the question stays where it is.
  const answering = moment.recording !== drawnRecording && byId("question").contains(document.activeElement);
  drawnRecording = moment.recording;
  if (!answering) bringIntoView(rows.filter((row) => row.matches(".current")));
}

/**
 * Scrolls the text, and not the page. Of rows that don't fit, the first are shown.
 * @param {HTMLElement[]} rows
 */
function bringIntoView(rows) {
  if (rows.length === 0) return;
  const pane = byId(getComputedStyle(byId("scenario")).overflowY === "auto" ? "scenario" : "reading");
  const { top, height } = pane.getBoundingClientRect();
  const start = rows[0].getBoundingClientRect().top - top;
  const end = rows[rows.length - 1].getBoundingClientRect().bottom - top;
  if (start < 0 || end > 0.8 * height) pane.scrollTop += start - Math.max(4, (height - (end - start)) / 3);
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
  const stop = stopOf(moment.recording);
  const reply = moment.reply.trimEnd();
  const parts = [html("pre", "typed", typedAt(moment))];
  if (stop && moment.step === moment.recording.steps.length - 1) {
    parts.push(html("p", "objection", "The scenario stops here: ", stop.words));
    parts[1].id = "complaint";
  }
  // An error that stops the scenario has just been told.
  if (reply && !(parts.length > 1 && reply === `error - ${stop?.words}`)) {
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
