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
    z: () => player.turnZone(shiftKey ? -1 : 1),
    "]": () => player.pan(1),
    "[": () => player.pan(-1),
    Escape: () => player.lookAt(-1),
    "?": showKeys,
  }[key.length === 1 ? key.toLowerCase() : key];
}

/** @param {Player} player */
function connectControls(player) {
  const slider = /** @type {HTMLInputElement} */ (byId("slider"));
  slider.max = String(player.last);
  slider.oninput = () => player.go(slider.valueAsNumber);
  byId("back").onclick = () => player.move(-1);
  byId("forward").onclick = () => player.move(1);
  byId("play").onclick = () => player.playOrPause();
  byId("stop").onclick = () => player.go(player.last);
  byId("show-keys").onclick = showKeys;
  addEventListener("resize", () => player.drawMachine());
  addEventListener("hashchange", () => player.goToAddress());
  addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || byId("keys").hasAttribute("open")) return;
    const action = actionFor(player, event);
    if (!action) return;
    event.preventDefault();
    action();
  });
}

async function start() {
  const recording = await unpack(byId("recording").textContent ?? "");
  const name = recording.name === "-" ? "standard input" : recording.name.replace(/.*\//s, "");
  const player = new Player(recording);
  document.title = `${name} - shadowmm`;
  byId("name").textContent = name;
  byId("stop").textContent = `Stops at line ${recording.steps[player.last][1]}`;
  byId("stop").hidden = !recording.complaint;
  drawLegend(recording);
  connectControls(player);
  player.goToAddress();
}

start().catch((/** @type {Error} */ error) => {
  byId("position").textContent = `The page is damaged, or this browser is too old: ${error.message}`;
});
