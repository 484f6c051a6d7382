// SPDX-License-Identifier: GPL-2.0
/*
 * Makes one allocation fail in the running kernel, for a chosen cause. It takes
 * all of memory for a moment, so it is for a one-CPU guest only.
 */
#include <linux/cma.h>
#include <linux/dma-map-ops.h>
#include <linux/gfp.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>

/* With no reclaim of either kind, nothing but this module changes the zones. */
#define PLAIN __GFP_COMP
#define QUIET (PLAIN | __GFP_NOWARN)
#define URGENT (GFP_ATOMIC & ~__GFP_KSWAPD_RECLAIM)
#define HIGH_ORDER 4
#define CMA_REQUEST (6 * SZ_1M)

static char *cause = "";
module_param(cause, charp, 0);
MODULE_PARM_DESC(cause, "which failure to provoke; provoke_init() lists them");

static LIST_HEAD(held);

static void take_all(gfp_t gfp, unsigned int order)
{
	struct page *page;

	while ((page = alloc_pages(gfp, order)))
		list_add(&page->lru, &held);
}

/* No two pages that this frees are buddies, unless @every is 1. */
static void give_back(unsigned long every)
{
	struct page *page, *next;

	list_for_each_entry_safe(page, next, &held, lru) {
		if (page_to_pfn(page) % every)
			continue;
		list_del(&page->lru);
		__free_pages(page, compound_order(page));
	}
}

static int must_fail(unsigned int order)
{
	struct page *page;

	/* Pages that were on per-CPU lists may have merged into a few blocks. */
	take_all(QUIET, order);
	page = alloc_pages(PLAIN, order);
	if (!page)
		return 0;
	__free_pages(page, order);
	return -EAGAIN;
}

static int below_watermark(void)
{
	take_all(QUIET, 0);
	return must_fail(0);
}

static int fragmented(void)
{
	take_all(QUIET | __GFP_MEMALLOC, 0);
	give_back(2);
	return must_fail(HIGH_ORDER);
}

/* An atomic request under pressure reserves its pageblock, and its block goes back there. */
static int highatomic_reserve(void)
{
	struct page *block;

	take_all(QUIET, 0);
	block = alloc_pages(URGENT | QUIET, HIGH_ORDER);
	if (!block)
		return -ENOMEM;
	take_all(QUIET | __GFP_MEMALLOC, 0);
	give_back(2);
	__free_pages(block, HIGH_ORDER);
	return must_fail(HIGH_ORDER);
}

/* A cache with a constructor is never merged with another, so it starts with no slab. */
static void construct(void *record)
{
}

static int slab_without_pages(void)
{
	struct kmem_cache *cache = kmem_cache_create("provoke_record", PAGE_SIZE, 0, 0, construct);
	void *record;

	if (!cache)
		return -ENOMEM;
	local_irq_disable();
	take_all(QUIET | __GFP_MEMALLOC, 0);
	record = kmem_cache_alloc(cache, PLAIN);
	give_back(1);
	local_irq_enable();
	if (record)
		kmem_cache_free(cache, record);
	kmem_cache_destroy(cache);
	return record ? -EAGAIN : 0;
}

/* With __GFP_NORETRY it fails where it would have called the OOM killer. */
static int vmalloc_must_fail(unsigned long pages)
{
	void *area = __vmalloc(pages << PAGE_SHIFT, GFP_KERNEL | __GFP_NORETRY);

	vfree(area);
	return area ? -EAGAIN : 0;
}

#if IS_ENABLED(CONFIG_DMA_CMA)
/* The guest's area holds one such request, but not two. */
static int cma_full(void)
{
	struct cma *cma = dev_get_cma_area(NULL);
	unsigned long pages = CMA_REQUEST >> PAGE_SHIFT;
	struct page *first = cma_alloc(cma, pages, 0, false);
	struct page *second;

	if (!first)
		return -ENOMEM;
	second = cma_alloc(cma, pages, 0, false);
	if (second)
		cma_release(cma, second, pages);
	cma_release(cma, first, pages);
	return second ? -EAGAIN : 0;
}
#else
static int cma_full(void)
{
	return -EOPNOTSUPP;
}
#endif

static int undisturbed(int (*provoke)(void))
{
	int error;

	local_irq_disable();
	error = provoke();
	give_back(1);
	local_irq_enable();
	return error;
}

static int __init provoke_init(void)
{
	if (num_online_cpus() > 1)
		return -EBUSY;

	if (!strcmp(cause, "below-watermark"))
		return undisturbed(below_watermark);
	if (!strcmp(cause, "fragmented"))
		return undisturbed(fragmented);
	if (!strcmp(cause, "highatomic-reserve"))
		return undisturbed(highatomic_reserve);
	if (!strcmp(cause, "slub"))
		return slab_without_pages();
	if (!strcmp(cause, "vmalloc-too-large"))
		return vmalloc_must_fail(2 * totalram_pages());
	if (!strcmp(cause, "vmalloc-no-pages"))
		return vmalloc_must_fail(totalram_pages());
	if (!strcmp(cause, "cma"))
		return cma_full();
	return -EINVAL;
}

static void __exit provoke_exit(void)
{
}

module_init(provoke_init);
module_exit(provoke_exit);
MODULE_DESCRIPTION("Provokes allocation failures of known causes");
MODULE_LICENSE("GPL");
