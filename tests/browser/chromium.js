// SPDX-License-Identifier: GPL-2.0
// Drives headless Chromium through its debugging pipe, with real key and mouse events.
"use strict";
const { spawn } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { pathToFileURL } = require("node:url");

const SHIFT = 8;
// A field acts on these keys only if it is told their codes.
const KEY_CODES = { Backspace: 8, Tab: 9, Enter: 13, Escape: 27 };
// So that a test which would wait for ever fails, and says what for.
const MS_OF_PATIENCE = 300000;
const OPTIONS = [
  "--headless", "--remote-debugging-pipe", "--disable-gpu", "--no-first-run", "--disable-quic",
  "--disable-background-networking", "--disable-component-update", "--disable-sync",
  "--disable-dev-shm-usage", "--disable-lcd-text", "--host-resolver-rules=MAP * ~NOTFOUND",
];

class Chromium {
  #profile = fs.mkdtempSync(path.join(os.tmpdir(), "shadowmm-chromium-"));
  #waiting = new Map();
  #calls = 0;
  #process;
  #session;

  /** Exceptions and console errors, and each address that a page asked for. */
  errors = [];
  requests = [];

  static async start(width = 1440, height = 860) {
    const browser = new Chromium();
    browser.#spawn();
    const { targetId } = await browser.call("Target.createTarget", { url: "about:blank" });
    browser.#session = (await browser.call("Target.attachToTarget", { targetId, flatten: true })).sessionId;
    for (const domain of ["Runtime", "Log", "Network"]) await browser.call(`${domain}.enable`);
    await browser.resize(width, height);
    return browser;
  }

  // As root, Chromium does not start with its sandbox.
  #spawn() {
    const options = [...OPTIONS, `--user-data-dir=${this.#profile}`];
    if (process.getuid() === 0) options.push("--no-sandbox");
    this.#process = spawn(process.env.CHROMIUM ?? "chromium", options,
      { stdio: ["ignore", "ignore", "pipe", "pipe", "pipe"] });
    let said = "";
    this.#process.stderr.setEncoding("utf8").on("data", (text) => (said = (said + text).slice(-2000)));
    this.#process.on("exit", (status) => {
      for (const { reject } of this.#waiting.values()) reject(new Error(`Chromium ended with ${status}: ${said}`));
    });
    let unread = "";
    this.#process.stdio[4].setEncoding("utf8").on("data", (text) => {
      const messages = (unread + text).split("\0");
      unread = messages.pop();
      for (const message of messages) this.#receive(JSON.parse(message));
    });
  }

  #receive({ id, result, error, method, params }) {
    if (method === "Runtime.exceptionThrown") this.errors.push(params.exceptionDetails.exception.description);
    if (method === "Log.entryAdded" && params.entry.level === "error") this.errors.push(params.entry.text);
    if (method === "Network.requestWillBeSent") this.requests.push(params.request.url);
    if (error) this.#waiting.get(id).reject(new Error(error.message));
    else this.#waiting.get(id)?.resolve(result);
    this.#waiting.delete(id);
  }

  call(method, params = {}) {
    const id = ++this.#calls;
    this.#process.stdio[3].write(`${JSON.stringify({ id, method, params, sessionId: this.#session })}\0`);
    return new Promise((resolve, reject) => this.#waiting.set(id, { resolve, reject }));
  }

  resize(width, height) {
    return this.call("Emulation.setDeviceMetricsOverride", { width, height, deviceScaleFactor: 1, mobile: false });
  }

  /** Runs `action(...values)` in the page. */
  async evaluate(action, ...values) {
    const { result, exceptionDetails } = await this.call("Runtime.evaluate",
      { expression: `(${action})(...${JSON.stringify(values)})`, returnByValue: true, awaitPromise: true });
    if (exceptionDetails) throw new Error(exceptionDetails.exception.description);
    return result.value;
  }

  async until(test, ...values) {
    const start = Date.now();
    while (!(await this.evaluate(test, ...values))) {
      if (this.errors.length > 0 || Date.now() - start > MS_OF_PATIENCE)
        throw new Error(`never came true: ${test} of ${JSON.stringify(values)}\n${this.errors.join("\n")}`);
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
  }

  /** Waits until an element that is on show has text, or a value, that matches. */
  untilShown(selector, pattern = /(?:)/) {
    return this.until((all, source, flags) => [...document.querySelectorAll(all)].some((each) => (
      each.checkVisibility({ visibilityProperty: true }) &&
        new RegExp(source, flags).test(each.matches("input, textarea, select") ? each.value : each.textContent))),
    selector, pattern.source, pattern.flags);
  }

  /** Loads a page afresh, even if only its fragment differs. */
  async visit(url) {
    await this.call("Page.navigate", { url: "about:blank" });
    await this.call("Page.navigate", { url });
  }

  /** Opens a report, and waits until it has loaded. */
  async open(file, hash = "") {
    await this.visit(pathToFileURL(file) + hash);
    await this.until(() => /^(?!Loading)./.test(document.querySelector("#position")?.textContent ?? ""));
  }

  texts(selector) {
    return this.evaluate((all) => [...document.querySelectorAll(all)].map((each) => each.textContent), selector);
  }

  async text(selector) {
    return (await this.texts(selector)).join("\n");
  }

  async press(key, shift = false) {
    const event = { key, modifiers: shift ? SHIFT : 0, windowsVirtualKeyCode: KEY_CODES[key] };
    await this.call("Input.dispatchKeyEvent", { type: "keyDown", text: key === "Enter" ? "\r" : undefined, ...event });
    await this.call("Input.dispatchKeyEvent", { type: "keyUp", ...event });
  }

  /** Into the field that has the focus, all at once. */
  type(text) {
    return this.call("Input.insertText", { text });
  }

  /** Replaces what a field holds. */
  async fill(selector, text) {
    await this.evaluate((one) => (document.querySelector(one).focus(), document.querySelector(one).select()), selector);
    await (text ? this.type(text) : this.press("Backspace"));
  }

  /** Drags a file from outside, and lets go of it over the page. */
  async drop(file) {
    const data = { items: [], files: [path.resolve(file)], dragOperationsMask: 1 };
    for (const type of ["dragEnter", "dragOver", "drop"]) await this.call("Input.dispatchDragEvent", { type, x: 200, y: 200, data });
  }

  /** Points just inside the top left corner of an element, or `share` of the way along it. */
  async hover(selector, share = 0) {
    const box = await this.evaluate((one) => {
      document.querySelector(one).scrollIntoView({ block: "nearest" });
      return document.querySelector(one).getBoundingClientRect().toJSON();
    }, selector);
    const point = { x: box.left + 3 + share * (box.width - 6), y: box.top + Math.min(8, box.height / 2) };
    await this.call("Input.dispatchMouseEvent", { type: "mouseMoved", ...point });
    return point;
  }

  async click(selector, share = 0) {
    const point = await this.hover(selector, share);
    for (const type of ["mousePressed", "mouseReleased"])
      await this.call("Input.dispatchMouseEvent", { type, button: "left", clickCount: 1, ...point });
  }

  async screenshot(file) {
    fs.writeFileSync(file, (await this.call("Page.captureScreenshot")).data, "base64");
  }

  async close() {
    this.#session = undefined;
    const ended = new Promise((resolve) => this.#process.on("exit", resolve));
    this.call("Browser.close").catch(() => {});
    await ended;
    fs.rmSync(this.#profile, { recursive: true, force: true, maxRetries: 5 });
  }
}

module.exports = { Chromium };
