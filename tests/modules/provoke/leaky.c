// SPDX-License-Identifier: GPL-2.0
/* Takes memory until the OOM killer kills the process that loads it, and then gives it back. */
#include <linux/gfp.h>
#include <linux/mm.h>
#include <linux/module.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>

#define RECORD_SIZE 2048

static char *what = "";
module_param(what, charp, 0);
MODULE_PARM_DESC(what, "pages or objects");

static void leak_pages(void)
{
	struct page *page, *next;
	LIST_HEAD(held);

	while (!fatal_signal_pending(current) && (page = alloc_page(GFP_KERNEL)))
		list_add(&page->lru, &held);
	list_for_each_entry_safe(page, next, &held, lru)
		__free_page(page);
}

/* A cache with a constructor is never merged with another, so it keeps its name. */
static void construct(void *record)
{
	INIT_LIST_HEAD(record);
}

static int leak_objects(void)
{
	struct kmem_cache *cache = kmem_cache_create("leaky_record", RECORD_SIZE, 0, 0, construct);
	struct list_head *record, *next;
	LIST_HEAD(held);

	if (!cache)
		return -ENOMEM;
	while (!fatal_signal_pending(current) && (record = kmem_cache_alloc(cache, GFP_KERNEL)))
		list_add(record, &held);
	list_for_each_safe(record, next, &held)
		kmem_cache_free(cache, record);
	kmem_cache_destroy(cache);
	return 0;
}

static int __init leaky_init(void)
{
	if (!strcmp(what, "objects"))
		return leak_objects();
	if (strcmp(what, "pages"))
		return -EINVAL;
	leak_pages();
	return 0;
}

static void __exit leaky_exit(void)
{
}

module_init(leaky_init);
module_exit(leaky_exit);
MODULE_DESCRIPTION("Leaks pages or slab objects until memory runs out");
MODULE_LICENSE("GPL");
