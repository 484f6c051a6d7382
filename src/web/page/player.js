// SPDX-License-Identifier: GPL-2.0
// Which step is shown, and which part of memory. The rest of the page needs only this:
//
//   showRecording(json, line?)   fills #stage with the command, its reply, events, narration and
//                                pictures, at the first step that reaches `line`. Gives the Player
//   player                       the latest one
//   onStep(listener)             `listener(moment)` hears of every step that is shown
//   player.go(step), goToLine(line), move(steps), goToFailure(direction), last, moment, recording
//   player.playOrPause(), pause(), isPlaying()     onStep() also hears when these change
//   player.actionFor(key, shift)                   what a key does to the pictures, if anything

/** @type {Player | undefined} */
let player;

/** @type {((moment: Moment) => void)[]} */
const stepListeners = [];

/** @param {(moment: Moment) => void} listener */
function onStep(listener) {
  stepListeners.push(listener);
}

/** @param {string | Recording} json */
function showRecording(json, line = 0) {
  player?.pause();
  player = new Player(typeof json === "string" ? JSON.parse(json) : json);
  player.goToLine(line);
  return player;
}

/** @typedef {{zone: number, pfns: Pfns, pinned: boolean}} Focus */

const MS_PER_STEP = { lesson: 1200, recording: 80 };

class Player {
  /** @param {Recording} recording */
  constructor(recording) {
    this.recording = recording;
    this.tree = new Tree(recording.nodes);
    this.last = recording.steps.length - 1;
    this.moment = new Moment(recording, this.tree, 0);
    /** Where the user has put the close-up, or -1 while it follows the steps. */
    this.pinned = -1;
    this.timer = 0;
  }

  /** @param {number} step */
  go(step) {
    const { machine } = this.moment;
    this.moment = new Moment(this.recording, this.tree, clamp(step, 0, this.last));
    if (this.moment.machine !== machine) this.pinned = -1;
    if (this.moment.step === this.last) this.pause();
    drawScenario(this.moment, (target) => this.go(target));
    drawStep(this.moment);
    this.drawMachine();
    this.drawPosition();
    for (const listener of stepListeners) listener(this.moment);
  }

  /** @param {number} line */
  goToLine(line) {
    this.go(lastPassing(this.recording.steps, (step) => step[1] < line) + 1);
  }

  isPlaying() {
    return this.timer !== 0;
  }

  /** @param {string} key @param {boolean} shift @returns {(() => void) | undefined} */
  actionFor(key, shift) {
    return {
      z: () => this.turnZone(shift ? -1 : 1),
      "]": () => this.pan(1),
      "[": () => this.pan(-1),
      Escape: () => this.lookAt(-1),
    }[key.length === 1 ? key.toLowerCase() : key];
  }

  /** @param {number} steps */
  move(steps) {
    this.go(this.moment.step + steps);
  }

  /** @param {number} direction */
  goToFailure(direction) {
    const { steps, strings, complaint } = this.recording;
    for (let step = this.moment.step + direction; steps[step]; step += direction) {
      if (isFailure(strings[steps[step][5]]) || (complaint && step === this.last)) return this.go(step);
    }
  }

  playOrPause() {
    if (this.timer) return this.pause();
    if (this.moment.step === this.last) this.go(0);
    this.timer = setInterval(() => this.move(1), this.last < 500 ? MS_PER_STEP.lesson : MS_PER_STEP.recording);
    byId("play").textContent = "Pause";
  }

  pause() {
    clearInterval(this.timer);
    this.timer = 0;
    byId("play").textContent = "Play";
  }

  /** @param {number} pfn or -1, to follow the steps */
  lookAt(pfn) {
    this.pinned = pfn;
    this.drawMachine();
  }

  /** @param {number} direction */
  turnZone(direction) {
    const { tree, root, machine: { zones } } = this.moment;
    const zone = zones[(this.focus().zone + direction + zones.length) % zones.length];
    this.lookAt(Math.max(zone.start, tree.firstInUse(root, zone)));
  }

  /** @param {number} direction */
  pan(direction) {
    const { zone, pfns } = this.focus();
    const { start, end } = this.moment.machine.zones[zone];
    this.lookAt(clamp(direction > 0 ? pfns.end : pfns.start - 1, start, end - 1));
  }

  /** The pfn of the latest step that did something to memory, or -1. */
  latestAction() {
    for (let moment = this.moment; ; moment = moment.before()) {
      const pfn = moment.subject >= 0 ? moment.subject : moment.firstChange({ start: 0, end: Infinity });
      if (pfn >= 0 || moment.isFirst()) return pfn;
    }
  }

  /**
   * Before anything has happened, it is on the zone that a plain request tries first.
   * @returns {Focus}
   */
  focus() {
    const { zones } = this.moment.machine;
    const usual = zones.find(({ name }) => name === "Normal") ?? zones[0];
    const pfn = [this.pinned, this.latestAction(), usual.start].find((each) => each >= 0) ?? 0;
    const zone = Math.max(0, zones.findIndex(({ start, end }) => start <= pfn && pfn < end));
    return { zone, pfns: closeUpAround(zones[zone], pfn), pinned: this.pinned >= 0 };
  }

  drawMachine() {
    const { moment } = this;
    const focus = this.focus();
    hideTip();
    drawZones(moment, focus, (pfn) => this.lookAt(pfn));
    drawCloseUp(moment, focus, () => this.lookAt(-1));
    drawLevels(moment, focus.zone);
    drawFreeLists(moment, focus.zone);
    drawPcps(moment, focus.zone);
    drawSlabs(moment);
    drawChart(moment, focus.zone, (step) => this.go(step));
    for (const label of document.querySelectorAll(".zone-name"))
      label.textContent = nameOfZone(moment.machine.zones[focus.zone]);
  }

  drawPosition() {
    const { step } = this.moment;
    byId("position").textContent = `Step ${figure(step + 1)} of ${figure(this.last + 1)}`;
    /** @type {HTMLInputElement} */ (byId("slider")).value = String(step);
    byId("back").toggleAttribute("disabled", step === 0);
    byId("forward").toggleAttribute("disabled", step === this.last);
    this.noteInAddress();
  }

  /** Only once it is still: browsers limit how often the address may change. */
  noteInAddress() {
    const { moment } = this;
    setTimeout(() => {
      if (moment === this.moment) history.replaceState(null, "", `#line=${moment.lastLine}`);
    }, 300);
  }

  /** The address may end in #line=N. */
  goToAddress() {
    const line = Number(/^#line=(\d+)$/.exec(location.hash)?.[1] ?? 0);
    this.go(lastPassing(this.recording.steps, (step) => step[1] < line) + 1);
  }
}
