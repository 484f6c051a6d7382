# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# The tour runs to its end, where the shadow's buddyinfo stands beside the kernel's.
source scripts/lib/common.sh

scripts/run | tee "$SCRATCH/tour"
for file in /sys/kernel/debug/shadowmm/buddyinfo /proc/buddyinfo; do
    grep -A1 -xF "\$ cat $file" "$SCRATCH/tour" | grep -E '^Node 0, zone +\w+( +[0-9]+){11}' ||
        die "the tour does not show $file"
done
