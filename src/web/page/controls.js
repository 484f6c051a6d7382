// SPDX-License-Identifier: GPL-2.0
// Keys, the buttons that step, and the start.

/** @param {Player} player @param {KeyboardEvent} event @returns {(() => void) | undefined} */
function steppingFor(player, { key, shiftKey }) {
  const stride = shiftKey ? 10 : 1;
  const leap = Math.ceil(player.last / 20);
  return {
    ArrowRight: () => player.move(stride),
    ArrowLeft: () => player.move(-stride),
    j: () => player.move(stride),
    k: () => player.move(-stride),
    PageDown: () => player.move(leap),
    PageUp: () => player.move(-leap),
    Home: () => player.go(0),
    End: () => player.go(player.last),
    " ": () => player.playOrPause(),
    f: () => player.goToFailure(shiftKey ? -1 : 1),
  }[key.length === 1 ? key.toLowerCase() : key] ?? player.actionFor(key, shiftKey);
}

/**
 * Some keys stand for a button or a field, as long as that is on show.
 * @param {string} key
 */
function shortcutFor(key) {
  const id = { "?": "show-keys", g: "show-glossary", e: "edit", q: "to-question", "/": "command" }[key];
  const control = id === undefined ? undefined : byId(id);
  if (!control?.offsetParent) return undefined;
  return () => (control instanceof HTMLButtonElement ? control.click() : control.focus());
}

/** @param {KeyboardEvent} event @returns {(() => void) | undefined} */
function actionFor(event) {
  const { key, target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || document.querySelector("dialog[open]")) return undefined;
  if (key === "Escape" && Lane.busy.size > 0) return Lane.stopAll;
  if (target instanceof HTMLElement) {
    // One who has just picked a lesson means → as its next step, and not as the next lesson.
    const steps = target.id === "slider" || (target.id === "lessons" && /^Arrow(Left|Right)$/.test(key));
    if (target.matches("textarea, select, input") && !steps) return key === "Escape" ? () => target.blur() : undefined;
    if (key === " " && target.matches("button, summary")) return undefined;
  }
  return shortcutFor(key) ?? (player && byId("transport").clientWidth > 0 ? steppingFor(player, event) : undefined);
}

function connectControls() {
  byId("slider").oninput = () => player?.go(fieldById("slider").valueAsNumber);
  byId("back").onclick = () => player?.move(-1);
  byId("forward").onclick = () => player?.move(1);
  byId("play").onclick = () => player?.playOrPause();
  byId("stop").onclick = () => player?.go(player.last);
  byId("show-keys").onclick = () => showDialog("keys");
  addEventListener("keydown", (event) => {
    const action = actionFor(event);
    if (!action) return;
    event.preventDefault();
    action();
  });
}

function lineInAddress() {
  return Number(/[#&]line=(\d+)$/.exec(location.hash)?.[1] ?? 0);
}

/**
 * Only once it is still: browsers limit how often the address may change.
 * @param {Moment} moment
 */
function noteInAddress(moment) {
  const { hash } = location;
  setTimeout(() => {
    const { address } = byId("bench").dataset;
    if (moment !== player?.moment || hash !== location.hash || address === undefined) return;
    history.replaceState(null, "", `#${address && `${address}&`}line=${moment.lastLine}`);
  }, 300);
}

/** @param {Moment} moment */
function drawPlace(moment) {
  const { step, recording, recording: { steps } } = moment;
  const stop = stopOf(recording);
  drawScenario(moment, (line) => player?.goToLine(line));
  drawStep(moment);
  byId("position").textContent = `Step ${figure(step + 1)} of ${figure(steps.length)}`;
  Object.assign(byId("slider"), { max: steps.length - 1, value: step });
  byId("back").toggleAttribute("disabled", step === 0);
  byId("forward").toggleAttribute("disabled", step === steps.length - 1);
  byId("play").textContent = player?.isPlaying() ? "Pause" : "Play";
  byId("stop").textContent = stop ? `Stops at line ${stop.line}` : "";
  byId("stop").hidden = !stop;
  noteInAddress(moment);
}

async function startReport() {
  const recording = await unpack(byId("recording").textContent ?? "");
  const name = recording.name === "-" ? "standard input" : recording.name.replace(/.*\//s, "");
  document.title = `${name} - shadowmm`;
  byId("name").textContent = name;
  byId("bench").dataset.address = "";
  addEventListener("hashchange", () => player?.goToLine(lineInAddress()));
  showRecording(recording, lineInAddress());
}

connectControls();
onStep(drawPlace);
if (engine.available) {
  new Playground().followAddress();
} else {
  startReport().catch((/** @type {Error} */ error) => {
    byId("position").textContent = `The page is damaged, or this browser is too old: ${error.message}`;
  });
}
