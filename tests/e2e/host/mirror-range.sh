# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What the real kernel serves with reclaim and compaction lies in the range that `mirror` gives.
# With a directory as its argument, it leaves the snapshots there.
source scripts/lib/common.sh
need jq

cat >"$SCRATCH/states.sh" <<'END'
set -e
insmod /modules/blocks.ko
P=/sys/module/blocks/parameters
mkdir /shm && mount -t tmpfs -o size=100% none /shm
# A disk's cache lasts only while it is open.
exec 3</dev/zeroes
# Nothing may compact between the snapshot and the requests.
echo 0 >/proc/sys/vm/compaction_proactiveness

read_disk() { dd if=/dev/zeroes of=/dev/null bs=1M count="$1" status=none; }
write_tmpfs() { dd if=/dev/zero of=/shm/file bs=1M count="$1" status=none; }

cache() { read_disk 200; }
mixed() { write_tmpfs 60 && find /sys >/dev/null && read_disk 120; }
tmpfs_in_every_block() { echo 2 >$P/scatter && write_tmpfs 50 && echo 0 >$P/scatter; }
kernel_in_every_block() { echo 32 >$P/scatter && read_disk 100; }

for state in cache mixed tmpfs_in_every_block kernel_in_every_block; do
    for order in 3 6 9; do
        $state
        mkdir -p /out/$state-$order/proc
        cd /proc
        cp version slabinfo meminfo vmstat zoneinfo pagetypeinfo buddyinfo /out/$state-$order/proc
        echo $order >$P/order
        cat $P/served >/out/$state-$order/served
        echo 0 >$P/scatter
        rm -f /shm/file
        echo 3 >/proc/sys/vm/drop_caches
    done
done
END

guest_new 6.12
GUEST_CPUS=1 GUEST_MEMORY=256 GUEST_APPEND=init_on_alloc=0
tree=$(build_dir "$GUEST_KERNEL") dir=tests/modules/blocks
link_sources "$tree" "$dir"
locked "$tree" kbuild "$GUEST_KERNEL" "$tree/$dir"
guest_add "$tree/$dir/blocks.ko" /modules/
guest_run "$SCRATCH/states.sh"
(($# == 0)) || cp -RT "$GUEST/out" "$1"

build_program cli
outside=0 compared=0
printf '%-26s %8s %8s %8s %8s\n' state-order at-once worst Linux best
for saved in "$GUEST"/out/*/; do
    name=$(basename "$saved") served=$(<"$saved/served")
    figures=$(build/shadowmm mirror "$saved" --json --order "${name##*-}" --gfp 'GFP_KERNEL|__GFP_RETRY_MAYFAIL' |
        jq -r '[.request.count, .with_reclaim.worst, .with_reclaim.best] | @tsv')
    read -r at_once worst best <<<"$figures"
    printf '%-26s %8s %8s %8s %8s\n' "$name" "$at_once" "$worst" "$served" "$best"
    ((worst <= served && served <= best)) || outside=$((outside + 1))
    compared=$((compared + 1))
done
((compared == 12)) || die "only $compared states were compared"
((outside == 0)) || die "Linux was outside the range $outside times"
