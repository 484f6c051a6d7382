# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Every file is read while the machine is replaced, and a reader gets one machine's view whole.

load size=32M
ask 'machine cpus=8' 'zone Normal size=16M' boot 'alloc a' >/dev/null
cat "$SMM/zoneinfo" >whole
exec 3<"$SMM/zoneinfo"
dd bs=100 count=1 status=none <&3 >pieces
ask 'machine cpus=1' 'zone DMA size=8M' boot
cat <&3 >>pieces
exec 3<&-
cmp whole pieces

for cpus in 1 2 3 4 5 6 7 8; do
    printf '%s\n' "machine cpus=$cpus" "zone Normal size=$((4 * cpus))M" boot 'file f pages=100' \
        'vmalloc v size=64K' 'cache c size=72' 'objects o cache=c count=100' 'check => ok'
done >boots.smm
(cat boots.smm boots.smm >"$SMM/ctl" || touch refused; touch finished) &
until [ -e finished ]; do
    cat "$SMM"/* >/dev/null
done
[ ! -e refused ] || fail "$(status complaint)"
same "$(ask check | tail -n 1)" ok
