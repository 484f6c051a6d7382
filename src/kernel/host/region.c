// SPDX-License-Identifier: GPL-2.0
/* alloc_contig_pages() is not exported, so the search for a range is ours. */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/gfp.h>
#include <linux/highmem.h>
#include <linux/memory_hotplug.h>
#include <linux/mm.h>
#include <linux/mmzone.h>
#include <linux/nodemask.h>

#include "core/base/platform.h"
#include "kernel/host/headroom.h"
#include "kernel/host/region.h"
#include "kernel/host/versions.h"

static_assert(PAGE_SIZE == SZ_4K, "shadowmm needs a kernel with 4 KiB pages");

/* A region starts on a boundary of the host's largest block. */
#define ALIGNMENT ((unsigned long)MAX_ORDER_NR_PAGES)
/* Pages come and go in pieces, so that a large region neither hogs a CPU nor ignores a kill. */
#define PIECE (4 * ALIGNMENT)
/* More than the host allocates to load this module, with its debugging information. */
#define LOAD_PAGES (SZ_16M >> PAGE_SHIFT)

static unsigned long to_mib(unsigned long pages)
{
	return pages >> (20 - PAGE_SHIFT);
}

static void release_range(unsigned long start, unsigned long end)
{
	for (; start < end; start += PIECE) {
		free_contig_range(start, min(PIECE, end - start));
		cond_resched();
	}
}

/* Only a hint: the page is not ours, and alloc_contig_range() has the last word. */
static bool looks_claimable(const struct zone *zone, unsigned long pfn)
{
	struct page *page = pfn_to_online_page(pfn);

	return page && page_zone(page) == zone && !PageReserved(page) && !PageSlab(page);
}

/* Returns the first page that stands in the way, or `end`. */
static unsigned long first_obstacle(const struct zone *zone, unsigned long pfn, unsigned long end)
{
	for (; pfn < end && looks_claimable(zone, pfn); pfn++) {
		if (IS_ALIGNED(pfn, PIECE))
			cond_resched();
	}
	return pfn;
}

/* Takes the whole range and returns `end`, or takes none and returns where it failed. */
static unsigned long claim_range(unsigned long start, unsigned long end)
{
	unsigned long pfn;

	for (pfn = start; pfn < end; pfn += PIECE) {
		if (!smm_host_yield() ||
		    alloc_contig_range(pfn, min(pfn + PIECE, end), SMM_ORDINARY_RANGE,
				       GFP_KERNEL | __GFP_NOWARN)) {
			release_range(start, pfn);
			return pfn;
		}
	}
	return end;
}

/* `longest` grows to the longest run that was met on the way. */
static bool claim_in_zone(const struct zone *zone, struct smm_region *region,
			  unsigned long *longest)
{
	unsigned long start = ALIGN(zone->zone_start_pfn, ALIGNMENT);

	while (start < zone_end_pfn(zone) && smm_host_yield()) {
		unsigned long end = start + region->pages;
		unsigned long reached = first_obstacle(zone, start, end);

		if (reached == end)
			reached = claim_range(start, end);
		if (reached == end) {
			region->first_pfn = start;
			return true;
		}
		*longest = max(*longest, reached - start);
		start = ALIGN(reached + 1, ALIGNMENT);
	}
	return false;
}

/*
 * Low zones are the scarce ones and come last. ZONE_MOVABLE is left alone, as
 * its pages must stay movable, and HighMem has no lasting address.
 */
static bool claim_anywhere(struct smm_region *region, unsigned long *longest)
{
	int type, node;

	for (type = ZONE_NORMAL; type >= 0; type--) {
		for_each_online_node(node) {
			struct zone *zone = &NODE_DATA(node)->node_zones[type];

			if (populated_zone(zone) && claim_in_zone(zone, region, longest))
				return true;
		}
	}
	return false;
}

/*
 * `hint` is a run that only looked free, and a page that cannot move may hide in
 * it. Returns the length of one that was really claimed, or 0.
 */
static unsigned long longest_claimable(unsigned long hint)
{
	struct smm_region trial;

	while ((trial.pages = round_down(hint, ALIGNMENT))) {
		unsigned long longest = 0;

		if (claim_anywhere(&trial, &longest)) {
			smm_region_release(&trial);
			break;
		}
		/* Each round asks for an eighth less at least, so there are few. */
		hint = min(longest, trial.pages - trial.pages / 8);
	}
	return trial.pages;
}

/*
 * A free range may hold pageblocks that the host keeps for unmovable pages, and
 * the next load would put its own there. Holding the pages that the host would
 * give out next keeps those pageblocks out of the advice.
 */
static unsigned long longest_for_next_load(unsigned long hint)
{
	struct page *page, *next;
	unsigned long i, longest;
	LIST_HEAD(held);

	for (i = 0; i < LOAD_PAGES && (page = alloc_page(SMM_GFP)); i++)
		list_add(&page->lru, &held);
	longest = longest_claimable(hint);
	list_for_each_entry_safe(page, next, &held, lru)
		__free_page(page);
	return longest;
}

static int wipe(const struct smm_region *region)
{
	unsigned long i;

	for (i = 0; i < region->pages; i++) {
		if (!smm_host_yield())
			return -EINTR;
		clear_highpage(pfn_to_page(region->first_pfn + i));
	}
	return 0;
}

static int refuse(unsigned long pages, const char *reason, unsigned long possible)
{
	/* The host's memory moves, so advise a little less than fits just now. */
	unsigned long advice = round_down(to_mib(possible - possible / 8), 4);

	if (advice)
		pr_err("cannot take %lu MiB: %s; try size=%luM, or free some memory\n",
		       to_mib(pages), reason, advice);
	else
		pr_err("cannot take %lu MiB: %s; try again soon after a boot\n", to_mib(pages),
		       reason);
	return -ENOMEM;
}

int smm_region_take(struct smm_region *region, unsigned long pages)
{
	unsigned long spare = smm_spare_pages();
	unsigned long longest = 0;
	int err;

	if (pages > spare)
		return refuse(pages, "that would starve the host", spare);

	region->pages = pages;
	if (!claim_anywhere(region, &longest)) {
		longest = longest_for_next_load(longest);
		if (!smm_host_yield())
			return -EINTR;
		return refuse(pages, "the host has no contiguous range that large", longest);
	}

	err = wipe(region);
	if (err)
		smm_region_release(region);
	return err;
}

void smm_region_release(const struct smm_region *region)
{
	release_range(region->first_pfn, region->first_pfn + region->pages);
}

void *smm_region_address(const struct smm_region *region)
{
	return page_address(pfn_to_page(region->first_pfn));
}
