/* SPDX-License-Identifier: GPL-2.0 */
/* How the module keeps from starving its host. */
#ifndef SHADOWMM_HEADROOM_H
#define SHADOWMM_HEADROOM_H

#include <linux/gfp.h>
#include <linux/mm.h>
#include <linux/sizes.h>

/* Fail, quietly, rather than call the OOM killer. */
#define SMM_GFP (GFP_KERNEL | __GFP_RETRY_MAYFAIL | __GFP_NOWARN)

/* What can be taken and still leave the host a sixteenth of its memory, or 64 MiB if more. */
static inline unsigned long smm_spare_pages(void)
{
	long keep = max_t(long, totalram_pages() / 16, SZ_64M >> PAGE_SHIFT);

	return max(si_mem_available() - keep, 0L);
}

#endif
