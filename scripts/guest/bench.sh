# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Prints "NAME LINUX SHADOW" for each workload, in picoseconds. $1 is the region's size in MiB,
# and the other arguments go to the bench module.
# shellcheck source=scripts/guest/lib.sh
. /lib.sh

load "size=$1M" || exit 2
shift
if ! insmod /modules/shadow_bench.ko "$@"; then
    dmesg | grep shadow_bench: >&2
    exit 2
fi
dmesg | sed -n 's/.*shadow_bench: \([a-z0-9-]* [0-9]* [0-9]*\)$/\1/p'
