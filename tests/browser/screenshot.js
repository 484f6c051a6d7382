// SPDX-License-Identifier: GPL-2.0
// node tests/browser/screenshot.js PAGE.html LINE PICTURE.png [PAGE.html LINE PICTURE.png]...
// Photographs a report at that line of its scenario, and says how long it took to open.
"use strict";
const { Chromium } = require("./chromium.js");

async function main(words) {
  const browser = await Chromium.start();
  try {
    await browser.call("Performance.enable");
    while (words.length >= 3) {
      const [page, line, picture] = words.splice(0, 3);
      await browser.open(page, `#line=${line}`);
      const { metrics } = await browser.call("Performance.getMetrics");
      const busy = metrics.find(({ name }) => name === "ProcessTime").value;
      const waited = (await browser.evaluate(() => performance.now())) / 1000;
      console.log(`${page}: open after ${waited.toFixed(1)} s; the tab has used ${busy.toFixed(1)} CPU-seconds`);
      await browser.screenshot(picture);
    }
    for (const error of browser.errors) console.error(error);
  } finally {
    await browser.close();
  }
}

main(process.argv.slice(2));
