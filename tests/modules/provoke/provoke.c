// SPDX-License-Identifier: GPL-2.0
/*
 * Makes one allocation fail in the running kernel, for a chosen cause. It takes
 * all of memory for a moment, so it is for a one-CPU guest only.
 */
#include <linux/gfp.h>
#include <linux/mm.h>
#include <linux/module.h>

/* With no reclaim of either kind, nothing but this module changes the zones. */
#define PLAIN __GFP_COMP
#define QUIET (PLAIN | __GFP_NOWARN)
#define URGENT (GFP_ATOMIC & ~__GFP_KSWAPD_RECLAIM)
#define HIGH_ORDER 4

static char *cause = "";
module_param(cause, charp, 0);
MODULE_PARM_DESC(cause, "below-watermark, fragmented or highatomic-reserve");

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

static int __init provoke_init(void)
{
	int error = -EINVAL;

	if (num_online_cpus() > 1)
		return -EBUSY;

	local_irq_disable();
	if (!strcmp(cause, "below-watermark"))
		error = below_watermark();
	else if (!strcmp(cause, "fragmented"))
		error = fragmented();
	else if (!strcmp(cause, "highatomic-reserve"))
		error = highatomic_reserve();
	give_back(1);
	local_irq_enable();
	return error;
}

static void __exit provoke_exit(void)
{
}

module_init(provoke_init);
module_exit(provoke_exit);
MODULE_DESCRIPTION("Provokes page allocation failures of known causes");
MODULE_LICENSE("GPL");
