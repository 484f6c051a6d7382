# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# The files are root's alone, and each view is what `show` replies.

load size=64M
ask 'alloc a order=3' >/dev/null

for view in buddyinfo pagetypeinfo zoneinfo vmstat meminfo; do
    same "$(stat -c %a:%u "$SMM/$view")" 400:0
    ask "show $view" >reply
    [ -s reply ] || fail "show $view said nothing"
    cmp reply "$SMM/$view"
    dd if="$SMM/$view" bs=7 status=none | cmp reply -
done
same "$(stat -c %a:%u "$SMM/ctl")" 600:0

for file in ctl status buddyinfo; do
    exec 3<"$SMM/$file"
    unload 2>/dev/null && fail "the module unloaded while $file was open"
    exec 3<&-
done
unload
[ ! -e "$SMM" ] || fail "$SMM outlived the module"
