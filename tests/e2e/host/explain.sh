# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# `explain` names the cause of failures that are provoked on Debian's own kernels.
# With a directory as its argument, it leaves the logs there.
source scripts/lib/common.sh
need jq

cat >"$SCRATCH/provoke.sh" <<'END'
dmesg -c >/dev/null
for cause in fragmented below-watermark highatomic-reserve; do
    insmod /modules/provoke.ko cause=$cause && rmmod provoke || exit
    dmesg -c >/out/$cause.log
    # Linux reports one failure in ten seconds.
    [ $cause = highatomic-reserve ] || sleep 11
done

hog() { echo 1000 >/proc/self/oom_score_adj && exec dd if=/dev/zero of=/dev/null bs="$1" count=1; }
echo 1 >/proc/sys/vm/overcommit_memory
(hog 1G) 2>/dev/null
dmesg -c >/out/oom-kill.log

mkdir /cgroup && mount -t cgroup2 none /cgroup && mkdir /cgroup/small || exit
echo +memory >/cgroup/cgroup.subtree_control && echo 8M >/cgroup/small/memory.max || exit
(echo 0 >/cgroup/small/cgroup.procs && hog 64M) 2>/dev/null
dmesg -c >/out/cgroup-oom.log

sleep 100 &
echo 1000 >/proc/$!/oom_score_adj && echo f >/proc/sysrq-trigger && wait
dmesg -c >/out/sysrq-kill.log
END

# expect LOG SUMMARY: of the log's first failure.
expect() {
    local got
    got=$(build/shadowmm explain --json "$GUEST/out/$1.log" |
        jq -r '.[0] | [.kind, .order, (.zones[] | .zone, .cause)] | join(" ")')
    [[ $got == "$2" ]] || die "$series $1: expected '$2', got '$got': $(<"$GUEST/out/$1.log")"
}

# It uses nothing of shadowmm.ko, so that need not be built.
add_provoker() {
    local tree dir=tests/modules/provoke
    tree=$(build_dir "$GUEST_KERNEL")
    link_sources "$tree" "$dir"
    locked "$tree" kbuild "$GUEST_KERNEL" "$tree/$dir"
    guest_add "$tree/$dir/provoke.ko" /modules/
}

for series in 6.12 6.1; do
    guest_new "$series"
    GUEST_CPUS=1 GUEST_MEMORY=384 GUEST_APPEND=init_on_alloc=0
    add_provoker
    guest_run "$SCRATCH/provoke.sh"
    (($# == 0)) || cp -RT "$GUEST/out" "$1/$series"

    # DMA stops giving at min plus its lowmem_reserve, so that is what refuses there.
    expect below-watermark 'allocation-failure 0 DMA32 below-watermark DMA lowmem-reserve'
    expect fragmented 'allocation-failure 4 DMA32 fragmented DMA fragmented'
    expect highatomic-reserve 'allocation-failure 4 DMA32 highatomic-reserve DMA fragmented'
    expect oom-kill 'oom-kill 0 DMA32 below-watermark DMA lowmem-reserve'
    expect cgroup-oom 'cgroup-oom 0'
    expect sysrq-kill 'sysrq-kill -1'
done
