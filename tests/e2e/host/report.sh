# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# `shadowmm report` writes pages that work in a browser.
source scripts/lib/common.sh

need "${CHROMIUM:-chromium}:chromium" node:nodejs
node tests/browser/report.test.js
