# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# `explain` says why each zone refused a request that is made to fail on Debian's own kernels.
# With a directory as its argument, it leaves the logs there.
source scripts/lib/common.sh
need jq

# expect CAUSE SUMMARY: of the log's first failure.
expect() {
    local got
    got=$(build/shadowmm explain --json "$logs/$1.log" |
        jq -r '.[0] | [.kind, .order, (.zones[] | .zone, .cause)] | join(" ")')
    [[ $got == "$2" ]] || die "$series $1: expected '$2', got '$got': $(<"$logs/$1.log")"
}

for series in 6.12 6.1; do
    logs=${1:-$SCRATCH}/$series
    tests/e2e/provoke.sh "$series" "$logs" fragmented below-watermark highatomic-reserve one-process cgroup sysrq

    # DMA stops giving at min plus its lowmem_reserve, so that is what refuses there.
    expect below-watermark 'allocation-failure 0 DMA32 below-watermark DMA lowmem-reserve'
    expect fragmented 'allocation-failure 4 DMA32 fragmented DMA fragmented'
    expect highatomic-reserve 'allocation-failure 4 DMA32 highatomic-reserve DMA fragmented'
    expect one-process 'oom-kill 0 DMA32 below-watermark DMA lowmem-reserve'
    expect cgroup 'cgroup-oom 0'
    expect sysrq 'sysrq-kill -1'
done
