// SPDX-License-Identifier: GPL-2.0
#include <linux/module.h>
#include <linux/stacktrace.h>

#include "host_flags.h"
#include "users.h"

/* The tracer calls these as each tracepoint is enabled and disabled. */
static int __maybe_unused watch_pages(void)
{
	return smm_users_add_tracer(SMM_PAGE_LAYER);
}

static void __maybe_unused unwatch_pages(void)
{
	smm_users_remove_tracer(SMM_PAGE_LAYER);
}

static int __maybe_unused watch_slabs(void)
{
	return smm_users_add_tracer(SMM_SLAB_LAYER);
}

static void __maybe_unused unwatch_slabs(void)
{
	smm_users_remove_tracer(SMM_SLAB_LAYER);
}

#define CREATE_TRACE_POINTS
#include "tracepoints.h"

void smm_trace_page_alloc(const struct smm_traced_block *block, unsigned int gfp)
{
	trace_shadow_page_alloc(block, smm_host_gfp(gfp));
}

void smm_trace_page_free(unsigned long pfn, unsigned int order)
{
	trace_shadow_page_free(pfn, order);
}

void smm_trace_zone_locked(const struct smm_traced_block *block, bool percpu_refill)
{
	trace_shadow_page_alloc_zone_locked(block, percpu_refill);
}

void smm_trace_pcpu_drain(const struct smm_traced_block *block)
{
	trace_shadow_page_pcpu_drain(block);
}

void smm_trace_extfrag(const struct smm_traced_fallback *fallback)
{
	trace_shadow_page_alloc_extfrag(fallback);
}

/* The nearest caller outside this module. Looking for it here spares the fast paths. */
static noinline unsigned long call_site(void)
{
#ifdef CONFIG_STACKTRACE
	unsigned long frames[24];
	unsigned int i, count = stack_trace_save(frames, ARRAY_SIZE(frames), 0);

	for (i = 0; i < count; i++) {
		if (!within_module(frames[i], THIS_MODULE))
			return frames[i];
	}
#endif
	return 0;
}

void smm_trace_object_alloc(const char *cache, const struct smm_traced_object *object,
			    unsigned int gfp)
{
	if (cache && trace_shadow_kmem_cache_alloc_enabled())
		trace_shadow_kmem_cache_alloc(call_site(), object, smm_host_gfp(gfp));
	else if (!cache && trace_shadow_kmalloc_enabled())
		trace_shadow_kmalloc(call_site(), object, smm_host_gfp(gfp));
}

void smm_trace_object_free(const char *cache, const void *ptr)
{
	if (cache && trace_shadow_kmem_cache_free_enabled())
		trace_shadow_kmem_cache_free(call_site(), ptr, cache);
	else if (!cache && trace_shadow_kfree_enabled())
		trace_shadow_kfree(call_site(), ptr);
}
