# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# scripts/bench --program: time, in an ordinary process.

# benchmarks TITLE FILTER [LIBRARY]: the median of 15 runs, with LIBRARY's malloc.
benchmarks() {
    printf '\n== %s\n' "$1"
    LD_PRELOAD=${3:-} "$ROOT/build/benchmarks" --benchmark_filter="$2" --benchmark_min_time=0.1 \
        --benchmark_repetitions=15 --benchmark_enable_random_interleaving=true \
        --benchmark_report_aggregates_only=true 2>/dev/null |
        sed -nE 's/(\/iterations:[0-9]+)?(\/real_time)?(\/threads:[0-9]+)?_median/\3/p' | sort -V |
        awk '{ printf "%-36s %10s %s   %s\n", $1, $2, $3, $7 }'
}

# library PACKAGE NAME: unpacked, so that it takes no root and changes nothing.
library() {
    local files
    files=$(unpacked "$1")
    find "$files" -name "$2*" -type f | head -n 1
}

# least_microseconds SCENARIO: of three runs, as a virtual machine is slow to supply memory that it
# has never used.
least_microseconds() {
    local start
    for _ in 1 2 3; do
        start=${EPOCHREALTIME/[.,]/}
        "$ROOT/build/shadowmm" run "$1" >/dev/null || die "the scenario did not run"
        echo $((${EPOCHREALTIME/[.,]/} - start))
    done | sort -n | sed -n 1p
}

# time_scenario LINES NAMES: a scenario that keeps that many names live.
time_scenario() {
    awk -v lines="$1" -v names="$2" 'BEGIN {
        print "machine\nzone Normal size=16G\nboot"
        for (i = 0; i < (lines + names) / 2; i++) {
            if (i >= names) print "free p" i - names
            print "alloc p" i " order=" i % 2 " gfp=GFP_KERNEL|__GFP_MOVABLE => zone=Normal"
        }
    }' >"$SCRATCH/long.smm"
    printf '%9d lines, %8d live names: %8d lines a second\n' "$1" "$2" \
        $(($1 * 1000000 / $(least_microseconds "$SCRATCH/long.smm")))
}

# time_pressure MIB: a scenario that reclaims, swaps and compacts, with requests in proportion.
time_pressure() {
    local pages=$(($1 * 256))
    cat >"$SCRATCH/pressure.smm" <<END
machine
zone Normal size=${1}M
boot
swap size=${1}M
file cache pages=$((3 * pages)) dirty=$((pages / 4))
anon heap pages=$((pages * 5 / 4))
touch cache
thin heap
fill huge order=9 gfp=GFP_TRANSHUGE count=$((pages / 2048))
touch heap
END
    printf '%9d MiB under pressure: %8d ms\n' "$1" $(($(least_microseconds "$SCRATCH/pressure.smm") / 1000))
}

bench_program() {
    local jemalloc mimalloc
    need '<benchmark/benchmark.h>:libbenchmark-dev'
    jemalloc=$(library libjemalloc2 libjemalloc.so)
    mimalloc=$(library "$(dependencies "$SYSTEM" libmimalloc-dev ^libmimalloc)" libmimalloc.so)
    build_program cli benchmarks

    echo "Time is per alloc and free. With two threads it is the wall time over both threads' pairs."
    benchmarks shadow 'Cache|Kmalloc'
    # Or a burst would mostly time glibc giving its heap back to the kernel, which the others don't.
    MALLOC_TRIM_THRESHOLD_=$((1 << 30)) benchmarks glibc '<Malloc'
    benchmarks jemalloc '<Malloc' "$jemalloc"
    benchmarks mimalloc '<Malloc' "$mimalloc"
    benchmarks pages 'page_|boot'
    benchmarks nodes 'node_'

    printf '\n== shadowmm run\n'
    time_scenario 1000000 10000
    time_scenario 10000000 100000
    time_scenario 10000000 1000000
    time_pressure 128
    time_pressure 1280
}
