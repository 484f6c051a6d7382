/* SPDX-License-Identifier: GPL-2.0 */
/*
 * shadowmm's allocators, for other modules. docs/reference/api.md is the manual.
 *
 * Each call is its Linux namesake with "shadow_" in front, and takes the host's
 * gfp_t. Unless it says "may sleep", it works on any CPU and in any context but
 * an NMI, given flags that suit that context.
 *
 * Misuse is refused and logged: an allocation gives NULL, and a free frees nothing.
 */
#ifndef SHADOWMM_H
#define SHADOWMM_H

#include <linux/gfp.h>
#include <linux/numa.h>
#include <linux/slab.h>
#include <linux/types.h>

/* Neither is the host's struct, and neither may be dereferenced. */
struct shadow_page;
struct shadow_kmem_cache;

/*
 * The machine can't be replaced or unloaded while it has users. A module that
 * links against these calls is a user from before its init until after its
 * exit, and need do nothing. One that finds them with symbol_get() must attach
 * first, and detach when it has freed everything. So must every module, on a
 * kernel with neither KALLSYMS nor MODULE_UNLOAD. Both calls may sleep.
 */
void shadow_attach(void);
void shadow_detach(void);

/* Pages. Nodes and pfns are the shadow machine's; NUMA_NO_NODE is the CPU's own. */

struct shadow_page *shadow_alloc_pages(gfp_t gfp, unsigned int order);
struct shadow_page *shadow_alloc_pages_node(int nid, gfp_t gfp, unsigned int order);
/* Linux's __free_pages(): drops a reference, and frees the block with the last. */
void shadow_free_pages(struct shadow_page *page, unsigned int order);
/* Adds a reference to the first page of a block. Returns 0 or -EINVAL. */
int shadow_get_page(struct shadow_page *page);

/* For anything that is not the shadow's, these give NULL or -1. */
void *shadow_page_address(const struct shadow_page *page);
struct shadow_page *shadow_virt_to_page(const void *address);
long shadow_page_to_pfn(const struct shadow_page *page);
struct shadow_page *shadow_pfn_to_page(unsigned long pfn);
int shadow_page_to_nid(const struct shadow_page *page);

static inline struct shadow_page *shadow_alloc_page(gfp_t gfp)
{
	return shadow_alloc_pages(gfp, 0);
}

/* kmalloc. A size of 0 gives ZERO_SIZE_PTR, which like NULL may be freed. */

void *shadow_kmalloc(size_t size, gfp_t gfp);
void *shadow_kmalloc_node(size_t size, gfp_t gfp, int nid);
void *shadow_krealloc(const void *object, size_t size, gfp_t gfp);
size_t shadow_ksize(const void *object);
void shadow_kfree(const void *object);

static inline void *shadow_kzalloc(size_t size, gfp_t gfp)
{
	return shadow_kmalloc(size, gfp | __GFP_ZERO);
}

/* Caches. */

/* May sleep. `ctor` may be NULL; it runs in the context of an allocation. */
struct shadow_kmem_cache *shadow_kmem_cache_create(const char *name, unsigned int size,
						   unsigned int align, slab_flags_t flags,
						   void (*ctor)(void *object));
/* The same, served by an allocator of the caller's choice. The call above takes SLUB. */
enum shadow_allocator {
	SHADOW_SLUB,
	SHADOW_SLAB,
	SHADOW_SLOB
};
struct shadow_kmem_cache *shadow_kmem_cache_create_with(enum shadow_allocator allocator,
							const char *name, unsigned int size,
							unsigned int align, slab_flags_t flags,
							void (*ctor)(void *object));
/* May sleep. Returns 0, -EINVAL, or -EBUSY while objects live: the cache then stays. */
int shadow_kmem_cache_destroy(struct shadow_kmem_cache *cache);
/* May sleep. Returns 0 if no slab is left, 1 if some are, or -EINVAL. */
int shadow_kmem_cache_shrink(struct shadow_kmem_cache *cache);

void *shadow_kmem_cache_alloc(struct shadow_kmem_cache *cache, gfp_t gfp);
void *shadow_kmem_cache_alloc_node(struct shadow_kmem_cache *cache, gfp_t gfp, int nid);
void shadow_kmem_cache_free(struct shadow_kmem_cache *cache, void *object);

/* Returns `count`, or 0 with nothing allocated. */
size_t shadow_kmem_cache_alloc_bulk(struct shadow_kmem_cache *cache, gfp_t gfp, size_t count,
				    void **objects);
/* Leaves `objects` in another order. */
void shadow_kmem_cache_free_bulk(struct shadow_kmem_cache *cache, size_t count, void **objects);

static inline void *shadow_kmem_cache_zalloc(struct shadow_kmem_cache *cache, gfp_t gfp)
{
	return shadow_kmem_cache_alloc(cache, gfp | __GFP_ZERO);
}

/* vmalloc. */

/* These may sleep. The last is Linux's __vmalloc_node(), without its alignment. */
void *shadow_vmalloc(unsigned long size);
void *shadow_vzalloc(unsigned long size);
void *shadow_vmalloc_node(unsigned long size, gfp_t gfp, int nid);

/* May sleep, but in an interrupt it does what shadow_vfree_atomic() does. */
void shadow_vfree(const void *address);
/* Leaves the unmapping to a work item. For callers that hold a spinlock. */
void shadow_vfree_atomic(const void *address);

/* The page behind any byte of an area, or NULL. It stays the area's to free. */
struct shadow_page *shadow_vmalloc_to_page(const void *address);

static inline bool shadow_is_vmalloc_addr(const void *address)
{
	return shadow_vmalloc_to_page(address) != NULL;
}

/* Falls back to vmalloc only if `gfp` allows sleeping. */
void *shadow_kvmalloc(size_t size, gfp_t gfp);
void *shadow_kvmalloc_node(size_t size, gfp_t gfp, int nid);
/* For the same contexts as shadow_vfree(). */
void shadow_kvfree(const void *address);

static inline void *shadow_kvzalloc(size_t size, gfp_t gfp)
{
	return shadow_kvmalloc(size, gfp | __GFP_ZERO);
}

#endif
