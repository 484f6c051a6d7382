// SPDX-License-Identifier: GPL-2.0
// Keys and buttons, and the start.

function showKeys() {
  /** @type {HTMLDialogElement} */ (byId("keys")).showModal();
}

/** @param {Player} player @param {KeyboardEvent} event @returns {(() => void) | undefined} */
function actionFor(player, { key, shiftKey, target }) {
  const stride = shiftKey ? 10 : 1;
  const leap = Math.ceil(player.last / 20);
  // On a button, space already means something.
  if (key === " " && target instanceof HTMLButtonElement) return undefined;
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
    "?": showKeys,
  }[key.length === 1 ? key.toLowerCase() : key] ?? player.actionFor(key, shiftKey);
}

/** @param {Player} player */
function connectControls(player) {
  const slider = /** @type {HTMLInputElement} */ (byId("slider"));
  slider.oninput = () => player.go(slider.valueAsNumber);
  byId("back").onclick = () => player.move(-1);
  byId("forward").onclick = () => player.move(1);
  byId("play").onclick = () => player.playOrPause();
  byId("stop").onclick = () => player.go(player.last);
  byId("show-keys").onclick = showKeys;
  addEventListener("hashchange", () => player.goToLine(lineInAddress()));
  addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || byId("keys").hasAttribute("open")) return;
    const action = actionFor(player, event);
    if (!action) return;
    event.preventDefault();
    action();
  });
}

function lineInAddress() {
  return Number(/^#line=(\d+)$/.exec(location.hash)?.[1] ?? 0);
}

/** @param {Moment} moment */
function drawPlace(moment) {
  const { step, recording: { steps } } = moment;
  drawScenario(moment, (target) => player?.go(target));
  drawStep(moment);
  byId("position").textContent = `Step ${figure(step + 1)} of ${figure(steps.length)}`;
  Object.assign(byId("slider"), { max: steps.length - 1, value: step });
  byId("back").toggleAttribute("disabled", step === 0);
  byId("forward").toggleAttribute("disabled", step === steps.length - 1);
  byId("play").textContent = player?.isPlaying() ? "Pause" : "Play";
  // Only once it is still: browsers limit how often the address may change.
  setTimeout(() => moment === player?.moment && history.replaceState(null, "", `#line=${moment.lastLine}`), 300);
}

async function start() {
  const recording = await unpack(byId("recording").textContent ?? "");
  const name = recording.name === "-" ? "standard input" : recording.name.replace(/.*\//s, "");
  onStep(drawPlace);
  const player = showRecording(recording, lineInAddress());
  document.title = `${name} - shadowmm`;
  byId("name").textContent = name;
  byId("stop").textContent = `Stops at line ${recording.steps[player.last][1]}`;
  byId("stop").hidden = !recording.complaint;
  connectControls(player);
}

start().catch((/** @type {Error} */ error) => {
  byId("position").textContent = `The page is damaged, or this browser is too old: ${error.message}`;
});
