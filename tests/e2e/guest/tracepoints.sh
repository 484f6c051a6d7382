# shellcheck shell=dash
# modules: samples
# The tracepoints tell the truth, and follow the machine across `boot`.

mkdir tracing
mount -t tracefs none tracing
traced() { grep -v '^#' tracing/trace || true; }

load size=64M

echo 1 >tracing/events/shadowmm/enable
ask 'machine cpus=1' 'zone Normal size=32M' boot 'alloc a order=2 => pfn=0' 'free a' drain \
    'alloc b gfp=GFP_KERNEL|__GFP_THISNODE|__GFP_ZERO' 'fill c order=10' >/dev/null
trace=$(traced)
contains "$trace" 'shadow_page_alloc_extfrag: pfn=0x0 alloc_order=2 fallback_order=10 pageblock_order=9 alloc_migratetype=0 fallback_migratetype=1 fragmenting=0 change_ownership=1'
contains "$trace" 'shadow_page_alloc_zone_locked: pfn=0x0 order=2 migratetype=0 percpu_refill=1'
contains "$trace" 'shadow_page_alloc: pfn=0x0 order=2 migratetype=0 gfp_flags=GFP_KERNEL'
contains "$trace" 'shadow_page_free: pfn=0x0 order=2'
contains "$trace" 'shadow_page_pcpu_drain: pfn=0x0 order=2 migratetype=0'
contains "$trace" 'gfp_flags=GFP_KERNEL|__GFP_ZERO|__GFP_THISNODE'
contains "$trace" 'shadow_page_alloc: pfn=0xffffffffffffffff order=10'

ask boot
: >tracing/trace
insmod /modules/shadow_sample.ko
trace=$(traced)
echo "$trace" | grep -q 'shadow_kmalloc: call_site=.* bytes_alloc=64 gfp_flags=GFP_KERNEL|__GFP_ZERO node=-1' ||
    fail "no kmalloc in '$trace'"
same "$(echo "$trace" | grep -c 'shadow_kmem_cache_alloc: call_site=write_notes.*\[shadow_sample\] .* bytes_req=192 ')" 100
rmmod shadow_sample
same "$(traced | grep -c 'shadow_kmem_cache_free: .* name=sample_note')" 100
same "$(traced | grep -c 'shadow_kfree: ')" 1

# One that stays enabled goes on when the others stop.
echo 0 >tracing/events/shadowmm/enable
echo 1 >tracing/events/shadowmm/shadow_page_free/enable
echo 1 >tracing/events/shadowmm/shadow_page_alloc/enable
echo 0 >tracing/events/shadowmm/shadow_page_alloc/enable
: >tracing/trace
ask 'alloc a' 'free a' >/dev/null
same "$(traced | wc -l)" 1

# Unloading disables it.
unload
umount tracing
