// SPDX-License-Identifier: GPL-2.0
/*
 * Counts the blocks that the running kernel can give, and scatters pages that can't move.
 * Both take all of memory for a moment, so it is for a guest only. Its parameters are:
 *
 *   order    writing it takes blocks of that order until one is refused, and frees them
 *   served   how many blocks the latest `order` got
 *   scatter  writing N holds every Nth free page; 0 lets them go
 *
 * It also adds /dev/zeroes, a disk of zeroes, since the guest has no other source of page cache.
 */
#include <linux/blkdev.h>
#include <linux/gfp.h>
#include <linux/mm.h>
#include <linux/module.h>

static LIST_HEAD(scattered);
static unsigned long served;
module_param(served, ulong, 0444);

static unsigned long take_all(struct list_head *held, gfp_t gfp, unsigned int order)
{
	unsigned long count = 0;
	struct page *page;

	for (; (page = alloc_pages(gfp | __GFP_NOWARN, order)); count++)
		list_add(&page->lru, held);
	return count;
}

static void give_back(struct list_head *held, unsigned int order, unsigned int but_every)
{
	struct page *page, *next;

	list_for_each_entry_safe(page, next, held, lru) {
		if (but_every && page_to_pfn(page) % but_every == 0)
			continue;
		list_del(&page->lru);
		__free_pages(page, order);
	}
}

static int set_order(const char *text, const struct kernel_param *param)
{
	unsigned int order;
	LIST_HEAD(held);

	if (kstrtouint(text, 0, &order) || order > 10)
		return -EINVAL;
	served = take_all(&held, GFP_KERNEL | __GFP_RETRY_MAYFAIL, order);
	give_back(&held, order, 0);
	return 0;
}

static int set_scatter(const char *text, const struct kernel_param *param)
{
	unsigned int every;

	if (kstrtouint(text, 0, &every) || every == 1)
		return -EINVAL;
	/* Asking as for movable pages leaves the types of the pageblocks as they are. */
	if (every)
		take_all(&scattered, __GFP_MOVABLE, 0);
	give_back(&scattered, 0, every);
	return 0;
}

module_param_call(order, set_order, NULL, NULL, 0200);
module_param_call(scatter, set_scatter, NULL, NULL, 0200);

static void read_zeroes(struct bio *bio)
{
	if (bio_op(bio) == REQ_OP_READ)
		zero_fill_bio(bio);
	bio_endio(bio);
}

static const struct block_device_operations operations = {
	.owner = THIS_MODULE,
	.submit_bio = read_zeroes,
};

static int __init blocks_init(void)
{
	struct gendisk *disk = blk_alloc_disk(NULL, NUMA_NO_NODE);
	int error;

	if (IS_ERR(disk))
		return PTR_ERR(disk);
	strscpy(disk->disk_name, "zeroes");
	disk->fops = &operations;
	set_capacity(disk, SZ_1G / SECTOR_SIZE);
	error = add_disk(disk);
	if (error)
		put_disk(disk);
	return error;
}

module_init(blocks_init);
MODULE_DESCRIPTION("Counts the blocks that reclaim and compaction can make");
MODULE_LICENSE("GPL");
