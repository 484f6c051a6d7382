// SPDX-License-Identifier: GPL-2.0
/* The same work for the host's allocators and for the shadow's. */
#include "bench.h"

#include <linux/gfp.h>
#include <linux/kernel_read_file.h>
#include <linux/prandom.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/vmalloc.h>

#include "shadowmm.h"

#define PAIRS 4096
#define OBJECT_SIZE 192

/* One line for each request of a recording: "SLOT ORDER MOBILITY", or "SLOT" for a free. */
#define REQUESTS_FILE "/requests"

#ifndef SLAB_NO_MERGE
#define SLAB_NO_MERGE SLAB_NOLEAKTRACE
#endif

static struct kmem_cache *linux_cache;
static struct shadow_kmem_cache *shadow_cache;

/* Four times the most that a CPU may keep from a node of 256 MiB, in a random order. */
static u16 shuffled[MOST_HELD];

static struct request {
	u16 slot, order;
	gfp_t gfp; /* 0 for a free */
} requests[2 * MOST_HELD];
static unsigned int request_count, slot_count;
static u8 slot_orders[MOST_HELD];

/* Macros, so that both sides are called directly, as their users call them. */
#define PAIR(name, alloc, free)                        \
	static noinline unsigned int name(void **held) \
	{                                              \
		for (int i = 0; i < PAIRS; i++) {      \
			void *it = alloc;              \
                                                       \
			if (!it)                       \
				return 0;              \
			free;                          \
		}                                      \
		return PAIRS;                          \
	}

#define ALL_THEN_ALL(name, alloc, free, total, nth)    \
	static noinline unsigned int name(void **held) \
	{                                              \
		for (int i = 0; i < (total); i++) {    \
			held[i] = alloc;               \
			if (!held[i])                  \
				return 0;              \
		}                                      \
		for (int i = 0; i < (total); i++) {    \
			void *it = held[nth];          \
                                                       \
			free;                          \
		}                                      \
		return total;                          \
	}

#define BURST(name, alloc, free) ALL_THEN_ALL(name, alloc, free, PAIRS, i)
#define CHURN(name, alloc, free) ALL_THEN_ALL(name, alloc, free, MOST_HELD, shuffled[i])

/* A recording has no free for a request that failed. */
#define REPLAY(name, alloc, free)                                                  \
	static noinline unsigned int name(void **held)                             \
	{                                                                          \
		const struct request *end = requests + request_count;              \
                                                                                   \
		for (const struct request *next = requests; next < end; next++) {  \
			void **slot = &held[next->slot];                           \
                                                                                   \
			if (next->gfp) {                                           \
				*slot = alloc(QUIET_NODE, next->gfp, next->order); \
			} else if (*slot) {                                        \
				free(*slot, next->order);                          \
				*slot = NULL;                                      \
			}                                                          \
		}                                                                  \
		return slot_count;                                                 \
	}

#define PAGES(shape, name, order)                                                    \
	shape(linux_##name, alloc_pages(GFP_KERNEL, order), __free_pages(it, order)) \
		shape(shadow_##name, shadow_alloc_pages(GFP_KERNEL, order),          \
		      shadow_free_pages(it, order))

#define OBJECTS(shape, name)                                                            \
	shape(linux_##name, kmem_cache_alloc(linux_cache, GFP_KERNEL),                  \
	      kmem_cache_free(linux_cache, it))                                         \
		shape(shadow_##name, shadow_kmem_cache_alloc(shadow_cache, GFP_KERNEL), \
		      shadow_kmem_cache_free(shadow_cache, it))

/* clang-format off */
PAGES(PAIR, order0_pair, 0)
PAGES(BURST, order0_burst, 0)
PAGES(CHURN, order0_churn, 0)
PAGES(PAIR, order3_pair, 3)
PAGES(PAIR, order5_pair, 5)
PAGES(PAIR, order9_pair, 9)
OBJECTS(PAIR, cache_pair)
OBJECTS(BURST, cache_burst)
PAIR(linux_kmalloc_pair, kmalloc(64, GFP_KERNEL), kfree(it))
PAIR(shadow_kmalloc_pair, shadow_kmalloc(64, GFP_KERNEL), shadow_kfree(it))
REPLAY(linux_mixed, alloc_pages_node, __free_pages)
REPLAY(shadow_mixed, shadow_alloc_pages_node, shadow_free_pages)

static const struct workload workloads[] = {
	{ "page-order0-pair", linux_order0_pair, shadow_order0_pair },
	{ "page-order0-burst", linux_order0_burst, shadow_order0_burst },
	{ "page-order3-pair", linux_order3_pair, shadow_order3_pair },
	{ "page-order5-pair", linux_order5_pair, shadow_order5_pair },
	{ "page-order9-pair", linux_order9_pair, shadow_order9_pair },
	{ "page-order0-churn", linux_order0_churn, shadow_order0_churn },
	{ "page-mixed", linux_mixed, shadow_mixed, .once = true },
	{ "cache192-pair", linux_cache_pair, shadow_cache_pair, .of_objects = true },
	{ "cache192-burst", linux_cache_burst, shadow_cache_burst, .of_objects = true },
	{ "kmalloc64-pair", linux_kmalloc_pair, shadow_kmalloc_pair, .of_objects = true },
};
/* clang-format on */

const struct workload *workload_find(const char *name)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(workloads); i++) {
		if (sysfs_streq(name, workloads[i].name))
			return &workloads[i];
	}
	return NULL;
}

void workload_release(void **held, bool shadow)
{
	for (unsigned int slot = 0; slot < slot_count; slot++) {
		if (held[slot] && shadow)
			shadow_free_pages(held[slot], slot_orders[slot]);
		else if (held[slot])
			__free_pages(held[slot], slot_orders[slot]);
	}
}

static void shuffle(void)
{
	struct rnd_state random;

	prandom_seed_state(&random, 1);
	for (unsigned int i = 0; i < MOST_HELD; i++) {
		unsigned int other = prandom_u32_state(&random) % (i + 1);

		shuffled[i] = shuffled[other];
		shuffled[other] = i;
	}
}

static int add_request(const char *line)
{
	static const gfp_t mobilities[] = { 0, __GFP_MOVABLE, __GFP_RECLAIMABLE };
	unsigned int slot, order, mobility;
	int words = sscanf(line, "%u %u %u", &slot, &order, &mobility);
	gfp_t gfp = 0;

	if (words == 3 && slot == slot_count && slot < MOST_HELD &&
	    mobility < ARRAY_SIZE(mobilities)) {
		gfp = __GFP_THISNODE | __GFP_NOWARN | mobilities[mobility];
		slot_orders[slot_count++] = order;
	} else if (words != 1 || slot >= slot_count || request_count == ARRAY_SIZE(requests)) {
		pr_err("%s has a bad line: %s\n", REQUESTS_FILE, line);
		return -EINVAL;
	}
	requests[request_count++] = (struct request){ slot, slot_orders[slot], gfp };
	return 0;
}

static int read_requests(void)
{
	void *text = NULL;
	ssize_t length;
	char *rest;
	int err = 0;

	length =
		kernel_read_file_from_path(REQUESTS_FILE, 0, &text, INT_MAX, NULL, READING_UNKNOWN);
	if (length <= 0)
		return length ?: -EINVAL;

	rest = text;
	rest[length - 1] = '\0';
	while (rest && !err)
		err = add_request(strsep(&rest, "\n"));
	vfree(text);
	return err;
}

int workloads_begin(const struct workload *workload)
{
	shadow_attach();
	if (!workload->of_objects) {
		request_count = slot_count = 0;
		shuffle();
		return workload->once ? read_requests() : 0;
	}
	linux_cache = kmem_cache_create("shadow_bench", OBJECT_SIZE, 0, SLAB_NO_MERGE, NULL);
	shadow_cache = shadow_kmem_cache_create("bench", OBJECT_SIZE, 0, SLAB_NO_MERGE, NULL);
	return linux_cache && shadow_cache ? 0 : -ENOMEM;
}

void workloads_end(void)
{
	shadow_kmem_cache_destroy(shadow_cache);
	kmem_cache_destroy(linux_cache);
	shadow_cache = NULL;
	linux_cache = NULL;
	shadow_detach();
}
