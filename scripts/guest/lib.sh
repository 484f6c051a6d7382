# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# For scripts inside a guest, which find this at /lib.sh.

SMM=/sys/kernel/debug/shadowmm

# load [PARAMETER...]: insmod, with the module's own words if it refuses.
load() {
    insmod /modules/shadowmm.ko "$@" && return
    dmesg | grep shadowmm: | tail -n 1 >&2
    return 1
}

unload() { rmmod shadowmm; }

# play FILE: runs a scenario through one open ctl, and prints the replies as they pile up.
play() {
    local piece=65536 left
    left=$(stat -c %s "$1")
    while [ "$left" -gt 0 ] && dd bs=$piece count=1 status=none >&3 2>/dev/null; do
        cat $SMM/ctl
        left=$((left - piece))
    done <"$1" 3>$SMM/ctl
    cat $SMM/ctl
}
