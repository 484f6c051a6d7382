# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# `shadowmm report` writes pages that work in a browser.
source scripts/lib/common.sh
source tests/e2e/host-assert.sh

need "${CHROMIUM:-chromium}:chromium" node:nodejs
# Without user namespaces, as in a chroot, an ordinary user's Chromium needs a setuid sandbox.
if ((UID != 0)) && ! unshare --user true 2>/dev/null; then
    ! in_tree || skip "Chromium has no sandbox here: no user namespaces, and nothing in the tree is root's"
    need /usr/lib/chromium/chrome-sandbox:chromium-sandbox
fi
node tests/browser/report.test.js
