/* SPDX-License-Identifier: GPL-2.0 */
/* What a workload asks of the test module. */
#ifndef VERIFY_PROTOCOL_H
#define VERIFY_PROTOCOL_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define VERIFY_MAX_STEPS 512
#define VERIFY_MAX_HANDLES (1 << 18)
#define VERIFY_MAX_CACHES 4
#define VERIFY_MAX_ORDER 10

enum verify_op {
	VERIFY_ALLOC_PAGES,
	VERIFY_ALLOC_OBJECT,
	VERIFY_FREE, /* does nothing if the handle's allocation failed */
	VERIFY_DRAIN_ALL,
	VERIFY_DRAIN_CPU,
	VERIFY_DECAY,
	VERIFY_CREATE_CACHE,
	VERIFY_SHRINK_CACHE,
	VERIFY_SETTLE, /* once the nodes' memory is online */
};

/*
 * The kernel's own bits change between releases. None of these can start
 * reclaim or wake kswapd, whose timing no model could follow.
 */
enum verify_gfp {
	VERIFY_MOVABLE = 1 << 0,
	VERIFY_RECLAIMABLE = 1 << 1,
	VERIFY_HIGHMEM = 1 << 2,
	VERIFY_HIGH = 1 << 3,
	VERIFY_MEMALLOC = 1 << 4,
	VERIFY_NOMEMALLOC = 1 << 5,
	VERIFY_COMP = 1 << 6,
	VERIFY_ANY_QUIET_NODE = 1 << 7, /* a nodemask, not __GFP_THISNODE */
};

enum verify_cache_flag {
	VERIFY_HWCACHE_ALIGN = 1 << 0,
	VERIFY_RECLAIM_ACCOUNT = 1 << 1,
	VERIFY_RED_ZONE = 1 << 2,
	VERIFY_POISON = 1 << 3,
	VERIFY_CONSTRUCTOR = 1 << 4,
};

struct verify_step {
	__u8 op;
	__u8 flags;
	__u8 node;
	__u8 order;
	__u16 cache;
	__u16 size; /* of a new cache's objects */
	__u32 handle; /* names an allocation until it is freed */
};

/* All zeros for a failure, and for a step that allocates nothing. */
struct verify_answer {
	__u32 pfn; /* of the block, or of the object's slab */
	__u32 offset; /* of the object in its slab */
};

/* The steps run on the caller's CPU, to which it must be bound. */
struct verify_batch {
	__u64 steps;
	__u64 answers;
	__u64 count;
};

#define VERIFY_RUN _IOW('v', 1, struct verify_batch)

#endif
