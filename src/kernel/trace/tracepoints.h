/* SPDX-License-Identifier: GPL-2.0 */
/* Each has the fields of its namesake in Linux's kmem system. Only tracing.c includes this. */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM shadowmm

#if !defined(SHADOWMM_TRACEPOINTS_H) || defined(TRACE_HEADER_MULTI_READ)
#define SHADOWMM_TRACEPOINTS_H

#include <linux/tracepoint.h>
#include <trace/events/mmflags.h>

#include "kernel/trace/observers.h"

/* clang-format off */
TRACE_EVENT_FN(shadow_page_alloc,
	TP_PROTO(const struct smm_traced_block *block, unsigned long gfp),
	TP_ARGS(block, gfp),
	TP_STRUCT__entry(
		__field(unsigned long, pfn)
		__field(unsigned int, order)
		__field(unsigned long, gfp_flags)
		__field(int, migratetype)
	),
	TP_fast_assign(
		__entry->pfn = block->pfn;
		__entry->order = block->order;
		__entry->gfp_flags = gfp;
		__entry->migratetype = block->migratetype;
	),
	TP_printk("pfn=0x%lx order=%u migratetype=%d gfp_flags=%s", __entry->pfn, __entry->order,
		  __entry->migratetype, show_gfp_flags(__entry->gfp_flags)),
	watch_pages, unwatch_pages
);

TRACE_EVENT_FN(shadow_page_free,
	TP_PROTO(unsigned long pfn, unsigned int order),
	TP_ARGS(pfn, order),
	TP_STRUCT__entry(
		__field(unsigned long, pfn)
		__field(unsigned int, order)
	),
	TP_fast_assign(
		__entry->pfn = pfn;
		__entry->order = order;
	),
	TP_printk("pfn=0x%lx order=%u", __entry->pfn, __entry->order),
	watch_pages, unwatch_pages
);

TRACE_EVENT_FN(shadow_page_alloc_zone_locked,
	TP_PROTO(const struct smm_traced_block *block, bool percpu_refill),
	TP_ARGS(block, percpu_refill),
	TP_STRUCT__entry(
		__field(unsigned long, pfn)
		__field(unsigned int, order)
		__field(int, migratetype)
		__field(int, percpu_refill)
	),
	TP_fast_assign(
		__entry->pfn = block->pfn;
		__entry->order = block->order;
		__entry->migratetype = block->migratetype;
		__entry->percpu_refill = percpu_refill;
	),
	TP_printk("pfn=0x%lx order=%u migratetype=%d percpu_refill=%d", __entry->pfn,
		  __entry->order, __entry->migratetype, __entry->percpu_refill),
	watch_pages, unwatch_pages
);

TRACE_EVENT_FN(shadow_page_pcpu_drain,
	TP_PROTO(const struct smm_traced_block *block),
	TP_ARGS(block),
	TP_STRUCT__entry(
		__field(unsigned long, pfn)
		__field(unsigned int, order)
		__field(int, migratetype)
	),
	TP_fast_assign(
		__entry->pfn = block->pfn;
		__entry->order = block->order;
		__entry->migratetype = block->migratetype;
	),
	TP_printk("pfn=0x%lx order=%u migratetype=%d", __entry->pfn, __entry->order,
		  __entry->migratetype),
	watch_pages, unwatch_pages
);

TRACE_EVENT_FN(shadow_page_alloc_extfrag,
	TP_PROTO(const struct smm_traced_fallback *fallback),
	TP_ARGS(fallback),
	TP_STRUCT__entry(
		__field(unsigned long, pfn)
		__field(int, alloc_order)
		__field(int, fallback_order)
		__field(int, alloc_migratetype)
		__field(int, fallback_migratetype)
		__field(int, change_ownership)
		__field(int, block_order)
	),
	TP_fast_assign(
		__entry->pfn = fallback->taken.pfn;
		__entry->alloc_order = fallback->taken.order;
		__entry->fallback_order = fallback->fallback_order;
		__entry->alloc_migratetype = fallback->taken.migratetype;
		__entry->fallback_migratetype = fallback->fallback_migratetype;
		__entry->change_ownership = fallback->change_ownership;
		__entry->block_order = fallback->block_order;
	),
	TP_printk("pfn=0x%lx alloc_order=%d fallback_order=%d pageblock_order=%d alloc_migratetype=%d fallback_migratetype=%d fragmenting=%d change_ownership=%d",
		  __entry->pfn, __entry->alloc_order, __entry->fallback_order,
		  __entry->block_order, __entry->alloc_migratetype,
		  __entry->fallback_migratetype,
		  __entry->fallback_order < __entry->block_order, __entry->change_ownership),
	watch_pages, unwatch_pages
);

DECLARE_EVENT_CLASS(shadow_object_alloc,
	TP_PROTO(unsigned long call_site, const struct smm_traced_object *object, unsigned long gfp),
	TP_ARGS(call_site, object, gfp),
	TP_STRUCT__entry(
		__field(unsigned long, call_site)
		__field(const void *, ptr)
		__field(size_t, bytes_req)
		__field(size_t, bytes_alloc)
		__field(unsigned long, gfp_flags)
		__field(int, node)
		__field(bool, accounted)
	),
	TP_fast_assign(
		__entry->call_site = call_site;
		__entry->ptr = object->ptr;
		__entry->bytes_req = object->bytes_req;
		__entry->bytes_alloc = object->bytes_alloc;
		__entry->gfp_flags = gfp;
		__entry->node = object->node;
		__entry->accounted = object->accounted;
	),
	TP_printk("call_site=%pS ptr=%p bytes_req=%zu bytes_alloc=%zu gfp_flags=%s node=%d accounted=%s",
		  (void *)__entry->call_site, __entry->ptr, __entry->bytes_req,
		  __entry->bytes_alloc, show_gfp_flags(__entry->gfp_flags), __entry->node,
		  __entry->accounted ? "true" : "false")
);

DEFINE_EVENT_FN(shadow_object_alloc, shadow_kmalloc,
	TP_PROTO(unsigned long call_site, const struct smm_traced_object *object, unsigned long gfp),
	TP_ARGS(call_site, object, gfp),
	watch_slabs, unwatch_slabs
);

DEFINE_EVENT_FN(shadow_object_alloc, shadow_kmem_cache_alloc,
	TP_PROTO(unsigned long call_site, const struct smm_traced_object *object, unsigned long gfp),
	TP_ARGS(call_site, object, gfp),
	watch_slabs, unwatch_slabs
);

TRACE_EVENT_FN(shadow_kfree,
	TP_PROTO(unsigned long call_site, const void *ptr),
	TP_ARGS(call_site, ptr),
	TP_STRUCT__entry(
		__field(unsigned long, call_site)
		__field(const void *, ptr)
	),
	TP_fast_assign(
		__entry->call_site = call_site;
		__entry->ptr = ptr;
	),
	TP_printk("call_site=%pS ptr=%p", (void *)__entry->call_site, __entry->ptr),
	watch_slabs, unwatch_slabs
);

TRACE_EVENT_FN(shadow_kmem_cache_free,
	TP_PROTO(unsigned long call_site, const void *ptr, const char *name),
	TP_ARGS(call_site, ptr, name),
	TP_STRUCT__entry(
		__field(unsigned long, call_site)
		__field(const void *, ptr)
		__array(char, name, 64)
	),
	TP_fast_assign(
		__entry->call_site = call_site;
		__entry->ptr = ptr;
		strscpy_pad(__entry->name, name, sizeof(__entry->name));
	),
	TP_printk("call_site=%pS ptr=%p name=%s", (void *)__entry->call_site, __entry->ptr,
		  __entry->name),
	watch_slabs, unwatch_slabs
);
/* clang-format on */

#endif

#undef TRACE_INCLUDE_PATH
/* clang-format off */
#define TRACE_INCLUDE_PATH kernel/trace
/* clang-format on */
#define TRACE_INCLUDE_FILE tracepoints
#include <trace/define_trace.h>
