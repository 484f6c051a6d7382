# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=dash
# Twenty loads and unloads leave the host's free memory where it was.

# MemFree leaves out the pages on per-CPU lists, so those are added.
free_kib() {
    echo 3 >/proc/sys/vm/drop_caches
    sleep 1
    echo 1 >/proc/sys/vm/stat_refresh
    awk '$1 == "nr_free_pages" || $1 == "count:" { pages += $2 } END { print pages * 4 }' /proc/zoneinfo
}

use_module() {
    load size=256M
    printf 'alloc a order=4\nalloc b\nshow zoneinfo\n' >"$SMM/ctl"
}

# The first load also grows caches of the kernel's own.
use_module
unload
before=$(free_kib)

use_module
taken=$((before - $(free_kib)))
[ $taken -ge 262144 ] || fail "a region of 256 MiB took only $taken KiB"
unload

for _ in $(seq 20); do
    use_module
    unload
done
lost=$((before - $(free_kib)))
echo "lost $lost KiB"
# The kernel's slabs drift a little. The debug kernel's leak test finds what is smaller.
[ $lost -lt 1024 ] || fail "twenty loads lost $lost KiB"
