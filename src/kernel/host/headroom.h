/* SPDX-License-Identifier: GPL-2.0 */
/* How the module keeps from starving its host. */
#ifndef SHADOWMM_HEADROOM_H
#define SHADOWMM_HEADROOM_H

#include <linux/gfp.h>
#include <linux/mm.h>
#include <linux/sizes.h>

/* Fail, quietly, rather than call the OOM killer. */
#define SMM_GFP (GFP_KERNEL | __GFP_RETRY_MAYFAIL | __GFP_NOWARN)

/* The host is left a sixteenth of its memory, or 64 MiB if more. */
static inline long smm_kept_pages(void)
{
	return max_t(long, totalram_pages() / 16, SZ_64M >> PAGE_SHIFT);
}

static inline unsigned long smm_spare_pages(void)
{
	return max(si_mem_available() - smm_kept_pages(), 0L);
}

/* Small requests may take half of what is kept, so that ctl still works after a refusal. */
static inline bool smm_host_can_spare(unsigned long bytes)
{
	if (bytes <= SZ_64K)
		return si_mem_available() > smm_kept_pages() / 2;
	return bytes >> PAGE_SHIFT < smm_spare_pages();
}

#endif
