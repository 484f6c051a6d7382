# shellcheck shell=dash
# The tracepoints have the fields of their namesakes in Linux 6. Those of Linux 5 and 7 differ.
# major: 6

mkdir tracing
mount -t tracefs none tracing
fields() { sed -n 's/.*field:\([^;]*\);.*/\1/p' "tracing/events/$1/format"; }

load size=64M
for name in mm_page_alloc mm_page_free mm_page_alloc_zone_locked mm_page_pcpu_drain \
    mm_page_alloc_extfrag kmem_cache_alloc kfree; do
    contains "$(fields "shadowmm/shadow_${name#mm_}")" "$(fields "kmem/$name")"
done
contains "$(fields shadowmm/shadow_kmalloc)" "$(fields kmem/kmalloc)"
umount tracing
