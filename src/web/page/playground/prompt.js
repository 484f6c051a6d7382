// SPDX-License-Identifier: GPL-2.0
// The prompt: it adds one command to the end of the scenario.

const LINES_OF_HISTORY = 200;

class Prompt {
  #bench;
  #field = fieldById("command");
  #completing = new Lane();
  #history = shelf.getList("history");
  /** How far back in the history the field is, and what it held before it went there. */
  #back = 0;
  #unsent = "";
  /** Lines run in the order they were typed, however fast that was. */
  #queue = Promise.resolve();

  /** @param {Bench} bench */
  constructor(bench) {
    this.#bench = bench;
    this.#field.onkeydown = (event) => this.#onKey(event);
    this.#field.oninput = () => this.reset();
    byId("enter").onclick = () => this.#submit();
    byId("complete").onclick = () => this.#complete();
  }

  reset() {
    this.#completing.cancel();
    byId("choices").replaceChildren();
    byId("prompt-error").hidden = true;
  }

  /**
   * Tab moves on, as it does elsewhere, when the line is empty or its choices are showing.
   * @param {KeyboardEvent} event
   */
  #onKey(event) {
    const completes = !event.shiftKey && this.#field.value !== "" && !byId("choices").hasChildNodes();
    const action = {
      Enter: () => this.#submit(),
      Tab: completes ? () => this.#complete() : undefined,
      ArrowUp: () => this.#recall(1),
      ArrowDown: () => this.#recall(-1),
    }[event.key];
    if (!action || event.isComposing) return;
    event.preventDefault();
    action();
  }

  #submit() {
    const line = this.#field.value.trim();
    if (!line) return;
    this.reset();
    this.#remember(line);
    this.#field.value = "";
    const { work } = this.#bench;
    const turn = this.#queue.then(() => (work === this.#bench.work ? this.#run(line) : undefined));
    this.#queue = turn.catch((/** @type {Error} */ error) => this.#giveBack(line, error.message));
  }

  /** @param {string} line */
  async #run(line) {
    const objection = await this.#bench.append(line);
    if (objection !== "") this.#giveBack(line, objection ?? "It was stopped, and is not in the scenario.");
  }

  /** @param {string} line @param {string} why */
  #giveBack(line, why) {
    this.#field.value ||= line;
    byId("prompt-error").replaceChildren(html("code", "", line), ": ", ...withCode(why));
    byId("prompt-error").hidden = false;
  }

  /** @param {string} line */
  #remember(line) {
    this.#history = [...this.#history.filter((each) => each !== line), line].slice(-LINES_OF_HISTORY);
    this.#back = 0;
    shelf.setList("history", this.#history);
  }

  /** @param {number} direction */
  #recall(direction) {
    if (this.#back === 0) this.#unsent = this.#field.value;
    this.#back = clamp(this.#back + direction, 0, this.#history.length);
    this.#field.value = this.#history[this.#history.length - this.#back] ?? this.#unsent;
    this.reset();
  }

  async #complete() {
    const field = this.#field;
    const caret = field.selectionStart ?? 0;
    const [before, after] = [field.value.slice(0, caret), field.value.slice(caret)];
    /** @type {{typed: number, choices: string[]} | undefined} */
    const completion = await this.#completing.json(["complete", before], this.#bench.work.text);
    if (!completion) return;
    const { typed, choices } = completion;
    // The engine counts bytes.
    const bytes = new TextEncoder().encode(before);
    const kept = new TextDecoder().decode(bytes.slice(0, bytes.length - typed));
    const put = (/** @type {string} */ word) => {
      field.value = kept + word + after;
      field.setSelectionRange(kept.length + word.length, kept.length + word.length);
      field.focus();
      this.reset();
    };
    const choose = (/** @type {string} */ choice) => put(/=$|GFP_|SLAB_/.test(choice) ? choice : `${choice} `);
    if (choices.length === 1) return choose(choices[0]);
    if (commonStartOf(choices).length > typed) put(commonStartOf(choices));
    byId("choices").replaceChildren(...choices.map((choice) => buttonFor(choice, () => choose(choice))));
    if (choices.length === 0) byId("choices").append(html("span", "quiet", "Nothing completes this."));
  }
}

/** @param {string[]} words */
function commonStartOf(words) {
  let start = words[0] ?? "";
  while (!words.every((word) => word.startsWith(start))) start = start.slice(0, -1);
  return start;
}
