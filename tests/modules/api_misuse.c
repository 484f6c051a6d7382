// SPDX-License-Identifier: GPL-2.0
/* Uses each call wrongly. api-misuse.sh reads what the log says of it. */
#include <linux/sizes.h>

#include <shadowmm.h>

#include "expect.h"

static long foreign[8];

static void pages(void)
{
	struct shadow_page *page = shadow_alloc_pages(GFP_KERNEL, 2);

	EXPECT(!shadow_alloc_pages(GFP_KERNEL, 11));
	EXPECT(!shadow_alloc_pages(GFP_KERNEL, UINT_MAX));
	EXPECT(!shadow_alloc_pages(GFP_KERNEL | GFP_DMA | __GFP_HIGHMEM, 0));
	EXPECT(!shadow_alloc_pages(GFP_KERNEL | __GFP_MOVABLE | __GFP_RECLAIMABLE, 0));
	EXPECT(!shadow_alloc_pages_node(7, GFP_KERNEL, 0));
	EXPECT(!shadow_alloc_pages_node(-2, GFP_KERNEL, 0));

	shadow_free_pages(NULL, 0);
	shadow_free_pages((void *)foreign, 0);
	shadow_free_pages(page, 1);
	shadow_free_pages(shadow_pfn_to_page(shadow_page_to_pfn(page) + 1), 0);
	shadow_free_pages(page, 2);
	shadow_free_pages(page, 2);
	EXPECT(shadow_get_page(page) == -EINVAL);

	/* The script has given pfn 0 a name. */
	shadow_free_pages(shadow_pfn_to_page(0), 0);

	EXPECT(!shadow_page_address((void *)foreign) && !shadow_virt_to_page(foreign));
	EXPECT(shadow_page_to_pfn(NULL) == -1 && shadow_page_to_nid(NULL) == -1);
	EXPECT(!shadow_pfn_to_page(ULONG_MAX) && !shadow_pfn_to_page(1UL << 40));
}

static void objects(void)
{
	char *object = shadow_kmalloc(64, GFP_KERNEL);

	EXPECT(!shadow_kmalloc(64, GFP_KERNEL | GFP_DMA32));
	EXPECT(!shadow_kmalloc_node(64, GFP_KERNEL, 64));
	EXPECT(!shadow_krealloc(foreign, 64, GFP_KERNEL));
	EXPECT(shadow_ksize(foreign) == 0);
	shadow_kfree(foreign);
	shadow_kfree(object + 8);
	shadow_kfree(object);
	shadow_kfree(object);
}

static void handles(void)
{
	struct shadow_kmem_cache *cache = shadow_kmem_cache_create("short", 40, 0, 0, NULL);
	void *object = shadow_kmem_cache_alloc(cache, GFP_KERNEL);

	EXPECT(!shadow_kmem_cache_create(NULL, 40, 0, 0, NULL));
	EXPECT(!shadow_kmem_cache_create("odd", 40, 3, 0, NULL));
	EXPECT(!shadow_kmem_cache_create("rcu", 40, 0, SLAB_TYPESAFE_BY_RCU, NULL));
	EXPECT(shadow_kmem_cache_alloc_bulk(cache, GFP_KERNEL, 3, NULL) == 0);

	EXPECT(shadow_kmem_cache_destroy(cache) == -EBUSY);
	shadow_kmem_cache_free(cache, object);
	EXPECT(shadow_kmem_cache_destroy(cache) == 0);
	EXPECT(shadow_kmem_cache_destroy(cache) == -EINVAL);
	EXPECT(!shadow_kmem_cache_alloc(cache, GFP_KERNEL));
	EXPECT(!shadow_kmem_cache_alloc(NULL, GFP_KERNEL));
	EXPECT(!shadow_kmem_cache_alloc((void *)foreign, GFP_KERNEL));
}

/* Every stray write stays inside the object's own slot. */
static noinline void corruption(void)
{
	const slab_flags_t flags = SLAB_RED_ZONE | SLAB_POISON | SLAB_STORE_USER;
	struct shadow_kmem_cache *cache = shadow_kmem_cache_create("guarded", 48, 0, flags, NULL);
	char *object = shadow_kmem_cache_alloc(cache, GFP_KERNEL);
	char *other = shadow_kmalloc(48, GFP_KERNEL);

	if (!EXPECT(object && other))
		return;
	shadow_kmem_cache_free(cache, other);
	shadow_kfree(other);

	shadow_kmem_cache_free(cache, object);
	object[5] = 1;
	EXPECT(shadow_kmem_cache_alloc(cache, GFP_KERNEL) == object);
	object[48] = 1;
	shadow_kmem_cache_free(cache, object);
}

static void sleeps_in_interrupt(struct irq_work *unused)
{
	EXPECT(!shadow_vmalloc(SZ_8K));
}

static void areas(void)
{
	char *area = shadow_vmalloc(SZ_8K);

	EXPECT(!shadow_vmalloc(0));
	EXPECT(!shadow_vmalloc(ULONG_MAX));
	EXPECT(!shadow_vmalloc_node(SZ_8K, GFP_ATOMIC, NUMA_NO_NODE));
	in_hard_interrupt(sleeps_in_interrupt);

	shadow_free_pages(shadow_vmalloc_to_page(area), 0);
	shadow_vfree(area + 16);
	shadow_vfree_atomic(area);
	shadow_vfree(area);
	shadow_kvfree(foreign);
}

static int __init run(void)
{
	int i;

	pages();
	objects();
	handles();
	corruption();
	areas();
	for (i = 0; i < 1000; i++)
		shadow_alloc_pages(GFP_KERNEL, 99);
	return verdict();
}

TEST_MODULE(run, "Misuses shadowmm's API");
