# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# programs: slabtop:procps
# procps reads our slabinfo as if it were the kernel's.

load size=64M
ask 'cache widget size=1024 flags=SLAB_NO_MERGE' 'objects many cache=widget count=4096' >/dev/null
ask 'show slabinfo' | cmp - "$SMM/slabinfo"
slabs=$(awk '$1 == "widget" { print $15 }' "$SMM/slabinfo")

mount --bind "$SMM/slabinfo" /proc/slabinfo
slabtop -o | tr -s ' ' >top
umount /proc/slabinfo

contains "$(cat top)" 'Objects (% used) : 4096 / 4096 (100.0%)'
contains "$(cat top)" "4096 4096 100% 1.00K $slabs $((4096 / slabs)) 4096K widget"
unload
