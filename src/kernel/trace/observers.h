/* SPDX-License-Identifier: GPL-2.0 */
/* observers.cpp hears the core's events, and tracing.c fires a tracepoint for each. */
#ifndef SHADOWMM_OBSERVERS_H
#define SHADOWMM_OBSERVERS_H

#ifdef __cplusplus
extern "C" {
#endif

struct smm_machine;

/* Each is watched by itself, since watching slows it down. */
enum smm_layer {
	SMM_PAGE_LAYER,
	SMM_SLAB_LAYER,
	SMM_LAYERS
};

/* All numbers are the shadow machine's. A pfn of -1 stands for a failure. */
struct smm_traced_block {
	unsigned long pfn;
	unsigned int order;
	int migratetype;
};

struct smm_traced_fallback {
	struct smm_traced_block taken;
	int fallback_order;
	int fallback_migratetype;
	int block_order; /* "pageblock_order" is a macro of the host */
	bool change_ownership;
};

struct smm_traced_object {
	const void *ptr;
	unsigned long bytes_req;
	unsigned long bytes_alloc;
	int node;
	bool accounted;
};

struct smm_tracepoints {
	void (*page_alloc)(const struct smm_traced_block *block, unsigned int gfp);
	void (*page_free)(unsigned long pfn, unsigned int order);
	void (*zone_locked)(const struct smm_traced_block *block, bool percpu_refill);
	void (*pcpu_drain)(const struct smm_traced_block *block);
	void (*extfrag)(const struct smm_traced_fallback *fallback);
	/* `cache` is a name, or NULL for kmalloc. */
	void (*object_alloc)(const char *cache, const struct smm_traced_object *object,
			     unsigned int gfp);
	void (*object_free)(const char *cache, const void *ptr);
};

/* False if the layer has no place for one more observer. `fire` is the same in every call. */
bool smm_trace_watch(struct smm_machine *machine, enum smm_layer layer,
		     const struct smm_tracepoints *fire);
void smm_trace_unwatch(struct smm_machine *machine, enum smm_layer layer);

#ifdef __cplusplus
}
#endif

#endif
