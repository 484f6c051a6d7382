// SPDX-License-Identifier: GPL-2.0
/* Each call of shadowmm.h, used rightly, on a machine with nodes 0 and 1 of 32 MiB each. */
#include <linux/mm.h>
#include <linux/sizes.h>
#include <linux/string.h>
#include <linux/uaccess.h>

#include <shadowmm.h>

#include "expect.h"

static int node_of(const void *object)
{
	return shadow_page_to_nid(shadow_virt_to_page(object));
}

static void pages(void)
{
	struct shadow_page *page = shadow_alloc_pages_node(1, GFP_KERNEL | __GFP_ZERO, 3);
	long pfn = shadow_page_to_pfn(page);
	char *bytes = shadow_page_address(page);

	if (!EXPECT(page))
		return;
	EXPECT(pfn >= SZ_32M / PAGE_SIZE && pfn % 8 == 0);
	EXPECT(shadow_page_to_nid(page) == 1);
	EXPECT(shadow_pfn_to_page(pfn) == page);
	EXPECT(shadow_virt_to_page(bytes + PAGE_SIZE) == shadow_pfn_to_page(pfn + 1));
	EXPECT(!memchr_inv(bytes, 0, PAGE_SIZE << 3));
	EXPECT(shadow_get_page(page) == 0);
	shadow_free_pages(page, 3);
	shadow_free_pages(page, 3);
}

static void objects(void)
{
	char *object = shadow_kmalloc_node(65, GFP_KERNEL, 1);

	if (!EXPECT(object))
		return;
	EXPECT(node_of(object) == 1 && shadow_ksize(object) == 96);
	memset(object, 'x', 96);
	EXPECT(shadow_krealloc(object, 96, GFP_KERNEL) == object);
	object = shadow_krealloc(object, 20000, GFP_KERNEL);
	EXPECT(object && shadow_ksize(object) == SZ_32K && !memchr_inv(object, 'x', 96));
	shadow_kfree(object);

	object = shadow_kmalloc(64, GFP_KERNEL);
	if (EXPECT(object))
		memset(object, 'x', 64);
	shadow_kfree(object);
	object = shadow_kzalloc(64, GFP_KERNEL);
	EXPECT(object && !memchr_inv(object, 0, 64));
	shadow_kfree(object);

	EXPECT(shadow_kmalloc(0, GFP_KERNEL) == ZERO_SIZE_PTR);
	EXPECT(!shadow_kmalloc(SIZE_MAX, GFP_KERNEL | __GFP_NOWARN));
	shadow_kfree(ZERO_SIZE_PTR);
	shadow_kfree(NULL);
}

static void construct(void *object)
{
	*(long *)object = 42;
}

static void caches(void)
{
	struct shadow_kmem_cache *cache;
	void *many[40];
	long *one;
	int i;

	cache = shadow_kmem_cache_create("calls", 100, 0, SLAB_HWCACHE_ALIGN, construct);
	one = shadow_kmem_cache_alloc_node(cache, GFP_KERNEL, 1);
	if (!EXPECT(one) ||
	    !EXPECT(shadow_kmem_cache_alloc_bulk(cache, GFP_KERNEL, 40, many) == 40))
		return;
	EXPECT(*one == 42 && node_of(one) == 1);
	for (i = 0; i < 40; i++)
		EXPECT(*(long *)many[i] == 42 && IS_ALIGNED((unsigned long)many[i], 64));

	shadow_kmem_cache_free_bulk(cache, 40, many);
	EXPECT(shadow_kmem_cache_shrink(cache) == 1);
	shadow_kmem_cache_free(cache, one);
	EXPECT(shadow_kmem_cache_shrink(cache) == 0);
	EXPECT(shadow_kmem_cache_destroy(cache) == 0);
	EXPECT(shadow_kmem_cache_destroy(NULL) == 0);
}

/* The second of each pair of calls finds the CPU's slab ready, and takes the fast path. */
static void fast_paths(void)
{
	struct shadow_kmem_cache *cache = shadow_kmem_cache_create("fast", 72, 0, 0, NULL);
	const gfp_t hosts_own = GFP_KERNEL | (__force gfp_t)BIT(30);
	int i;

	for (i = 0; i < 2; i++) {
		struct shadow_page *page = shadow_alloc_pages(hosts_own | __GFP_RECLAIMABLE, 0);
		char *largest = shadow_kmalloc(SZ_8K, hosts_own);
		char *object = shadow_kmem_cache_alloc(cache, hosts_own);

		if (!EXPECT(page && shadow_ksize(largest) == SZ_8K && object))
			return;
		memset(object, 'x', 72);
		shadow_kmem_cache_free(cache, object);
		object = shadow_kmem_cache_zalloc(cache, GFP_KERNEL);
		EXPECT(object && !memchr_inv(object, 0, 72));

		EXPECT(shadow_kmalloc(0, GFP_KERNEL) == ZERO_SIZE_PTR);
		shadow_kfree(largest);
		shadow_kmem_cache_free(cache, object);
		shadow_free_pages(page, 0);
	}
	EXPECT(shadow_kmem_cache_destroy(cache) == 0);
}

static bool readable(const char *address)
{
	char byte;

	return copy_from_kernel_nofault(&byte, address, 1) == 0;
}

static void areas(void)
{
	char *area = shadow_vmalloc_node(SZ_1M, GFP_KERNEL, 1);
	int i;

	if (!EXPECT(area))
		return;
	EXPECT(is_vmalloc_addr(area) && shadow_is_vmalloc_addr(area + SZ_1M - 1));
	EXPECT(!shadow_is_vmalloc_addr(area + SZ_1M));
	/* KASAN would rightly object to this read. */
	if (!IS_ENABLED(CONFIG_KASAN))
		EXPECT(readable(area + SZ_1M - 1) && !readable(area + SZ_1M));

	for (i = 0; i < SZ_1M / PAGE_SIZE; i++) {
		struct shadow_page *page = shadow_vmalloc_to_page(area + i * PAGE_SIZE);

		memset(area + i * PAGE_SIZE, i, PAGE_SIZE);
		EXPECT(shadow_page_to_nid(page) == 1);
		EXPECT(page && !memchr_inv(shadow_page_address(page), i, PAGE_SIZE));
	}
	shadow_vfree(area);
	shadow_vfree(NULL);

	area = shadow_vzalloc(SZ_1M);
	EXPECT(area && !memchr_inv(area, 0, SZ_1M));
	shadow_vfree_atomic(area);
	EXPECT(!shadow_is_vmalloc_addr(area));
}

static void either_kind(void)
{
	void *small = shadow_kvzalloc(100, GFP_KERNEL);
	void *large = shadow_kvmalloc_node(5 * SZ_1M, GFP_NOFS, 1);

	EXPECT(shadow_ksize(small) == 128 && !shadow_is_vmalloc_addr(small));
	EXPECT(shadow_page_to_nid(shadow_vmalloc_to_page(large)) == 1);
	EXPECT(!shadow_kvmalloc(5 * SZ_1M, GFP_ATOMIC));
	shadow_kvfree(small);
	shadow_kvfree(large);
	shadow_kvfree(NULL);
}

static void *doomed_area;

static void interrupt(struct irq_work *unused)
{
	struct shadow_page *page = shadow_alloc_page(GFP_ATOMIC);
	void *object = shadow_kvmalloc(100, GFP_ATOMIC);

	EXPECT(in_hardirq() && page && object && shadow_is_vmalloc_addr(doomed_area));
	shadow_free_pages(page, 0);
	shadow_kvfree(object);
	shadow_vfree(doomed_area);
}

static int __init run(void)
{
	pages();
	objects();
	caches();
	fast_paths();
	areas();
	either_kind();
	doomed_area = shadow_vmalloc(SZ_64K);
	in_hard_interrupt(interrupt);
	return verdict();
}

TEST_MODULE(run, "Tests each call of shadowmm's API");
