// SPDX-License-Identifier: GPL-2.0
// Uses reports as a reader would. tests/e2e/host/report.sh runs this in the checkout.
"use strict";
const assert = require("node:assert/strict");
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { after, afterEach, before, describe, it } = require("node:test");
const zlib = require("node:zlib");
const { Chromium } = require("./chromium.js");

const SMALL = "machine cpus=2\nzone Normal size=4M\nboot\n";
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "shadowmm-report-"));
const page = path.join(scratch, "page.html");
let browser;

function shadowmm(words, input = "") {
  return spawnSync("build/shadowmm", words, { input, encoding: "utf8" });
}

async function open(scenario, line, status = 0) {
  const run = shadowmm(["report", "-", "-o", page], scenario);
  assert.equal(run.status, status, run.stderr);
  await browser.open(page, `#line=${line}`);
  return run;
}

async function shows(selector, pattern) {
  assert.match(await browser.text(selector), pattern);
}

/** The free lists, summed over the types as buddyinfo has them. */
async function freeBlocks() {
  const cells = (await browser.texts("#free-lists td")).map(Number);
  return cells.reduce((sums, count, index) => ((sums[index % 11] += count), sums), Array(11).fill(0));
}

describe("a report", () => {
  before(async () => (browser = await Chromium.start()));
  after(async () => {
    await browser.close();
    fs.rmSync(scratch, { recursive: true });
  });
  afterEach(() => {
    assert.deepEqual(browser.errors.splice(0), []);
    assert.deepEqual(browser.requests.splice(0).filter((url) => !url.includes("/page.html")), []);
  });

  it("steps by key, with the comment, reply, narration and blocks of each step", async () => {
    await open(`${SMALL}# Split it.\nalloc a order=7\nfree a\n`, 1);
    await shows("#position", /^Step 1 of 3$/);
    await browser.press("ArrowRight");
    assert.deepEqual(await browser.texts(".line.current"), ["Split it.", "alloc a order=7"]);
    await shows(".reply", /^a pfn=0 order=7/);
    await shows(".told code", /^expand$/m);
    await shows("#levels", /^896 \(−128\) of 1,024/);
    assert.deepEqual(await browser.texts("#close-up .label"),
      ["a, order 7", "free, order 7", "free, order 8", "free, order 9"]);
    assert.deepEqual(await freeBlocks(), [0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 0]);
    await browser.press("End");
    assert.deepEqual(await browser.texts("#close-up .label"), ["free, order 10"]);
    await browser.press("k");
    await shows("#position", /^Step 2 /);
    await browser.click("#scenario .command");
    await shows("#position", /^Step 1 /);
    await browser.press(" ");
    await browser.until(() => document.querySelector("#forward").disabled);
    await shows("#play", /^Play$/);
  });

  it("tells about the page under the pointer", async () => {
    await open(`${SMALL}alloc a order=5\n`, 4);
    await browser.hover("#close-up .block.use-2", 1);
    await shows("#tip", /^pfn 31: allocated, held by a\nOrder 5: pfn 0 to 31, 128 KiB\n.*Unmovable/);
    await shows("#tip", /buddy, at pfn 32, is free.\nBefore this step: free, order 10, Movable$/);
  });

  it("draws per-CPU lists and slabs", async () => {
    await open(`${SMALL}cpu 1\nalloc a\nfree a\ncache c size=1000\nobject o cache=c\nfree o\nfree c\n`, 6);
    await shows("#pcps", /^CPU 1 1 page;.*order 0 Unmovable0$/);
    await browser.hover("#close-up .block.use-1");
    await shows("#tip", /^pfn 0: per-cpu, free on a list of cpu 1/);
    await browser.press("j");
    await browser.press("j");
    await shows("#slabs", /^c 1 of \d+ in use.*active, cpu 1$/);
    assert.equal((await browser.texts("#slabs .used")).length, 1);
    await browser.press("End");
    await shows("#slabs", /^No cache/);
  });

  it("follows several nodes, a second boot and a terabyte", async () => {
    await open("alloc a\nmachine max_order=13\nnode 0\nzone DMA32 size=1G\nhole size=3G\nnode 1\nzone Normal size=1T\n" +
      "boot\nalloc b order=9 node=1\n", 1);
    await shows("#zones", /Node 0 DMA.*Node 0 DMA32.*Node 0 Normal/);
    await browser.press("End");
    await shows("#close-up-title", /Node 1 Normal, pfn 1048576 to 1049599/);
    await browser.press("]");
    await shows("#close-up-title", /pfn 1049600 /);
    await browser.press("z");
    await shows(".zone-name", /^Node 0 DMA32$/);
    await browser.click(".zone svg", 0.9);
    assert.deepEqual(await browser.texts("#close-up .label"), ["hole"]);
    await browser.press("Escape");
    await shows("#close-up .label", /^b, order 9/);
    await browser.press("Home");
    await shows("#close-up-title", /Node 0 Normal, pfn 16384 /);
  });

  it("ends at a mismatch, and says so", async () => {
    const { stderr } = await open(`${SMALL}alloc a => pfn=7\nfree a\n`, 1, 1);
    assert.match(stderr, /^-:4: expected "pfn=7"/);
    await shows("#stop:not([hidden])", /^Stops at line 4$/);
    await browser.press("f");
    await shows("#complaint", /expected "pfn=7", got "a pfn=0/);
    assert.deepEqual(await browser.texts(".unreached"), ["free a"]);
  });

  it("keeps the scenario's words as text", async () => {
    const name = "</script><b>\"&amp;\\é";
    await open(`${SMALL}# <img src=x> @recording@\nalloc ${name} order=9\n`, 5);
    assert.deepEqual(await browser.texts(".line.current.prose"), ["<img src=x> @recording@"]);
    assert.equal((await browser.texts("#close-up .label"))[0], `${name}, order 9`);
    assert.deepEqual(await browser.texts("img, #step b"), []);
  });

  it("takes UTF-16, CRLF, bytes that are no text, and nothing at all", async () => {
    await open(Buffer.from("\ufeff# für\r\nalloc a\r\n", "utf16le"), 2);
    assert.deepEqual(await browser.texts(".line.current"), ["für", "alloc a"]);
    await open(Buffer.from("# \xe9\n\x00\x01", "latin1"), 2, 2);
    await shows("#complaint", /control character/);
    await open("", 1);
    await shows("#step", /no commands/);
  });

  it("draws every step of every lesson", async () => {
    for (const lesson of fs.readdirSync("docs/lessons").filter((file) => file.endsWith(".smm"))) {
      await open(fs.readFileSync(`docs/lessons/${lesson}`), 1);
      await browser.evaluate(() => {
        const { forward } = window;
        for (let left = Number(window.slider.max); left > 0; --left) forward.click();
      });
      await shows("#position", /^Step (\d+) of \1$/);
    }
  });

  it("agrees with buddyinfo deep in a recording of 40,000 lines", async () => {
    const lines = String(zlib.gunzipSync(fs.readFileSync("tests/recordings/two-zones.smm.gz"))).split("\n");
    assert.ok(lines.length > 40000);
    lines.splice(30000, 0, "show buddyinfo");
    await open(lines.join("\n"), 30001);
    for (let turns = 0; turns < 3; ++turns) {
      await browser.press("z");
      const [, node, zone] = (await browser.text(".zone-name")).split(" ");
      const row = new RegExp(`Node ${node}, zone +${zone} +(.*\\d)`).exec(await browser.text(".reply"));
      assert.deepEqual(await freeBlocks(), row[1].split(/ +/).map(Number));
    }
  });

  it("refuses bad usage, and loses nothing", () => {
    const scenario = path.join(scratch, "kept.smm");
    fs.writeFileSync(scenario, "check\n");
    for (const [words, message] of [
      [[scenario], /-o PAGE.html/],
      [[scenario, "-o"], /-o needs a value/],
      [[scenario, "--colour"], /unknown option '--colour'/],
      [[scenario, scenario, "-o", page], /one scenario/],
      [[scenario, "-o", `${scratch}/./kept.smm`], /would overwrite/],
      [[`${scratch}/absent`, "-o", scenario], /absent: No such file/],
      [[scenario, "-o", `${scratch}/absent/page.html`], /page.html: No such file/],
      [[scenario, "-o", "/dev/full"], /No space left/],
    ]) {
      const { status, stderr } = shadowmm(["report", ...words]);
      assert.equal(status, 2);
      assert.match(stderr, message);
    }
    assert.equal(fs.readFileSync(scenario, "utf8"), "check\n");
  });
});
