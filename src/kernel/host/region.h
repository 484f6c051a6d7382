/* SPDX-License-Identifier: GPL-2.0 */
/* The physically contiguous memory that the shadow hands out. */
#ifndef SHADOWMM_REGION_H
#define SHADOWMM_REGION_H

struct smm_region {
	unsigned long first_pfn;
	unsigned long pages;
};

/* Takes zeroed pages from the host. A refusal is explained in the kernel log. */
int smm_region_take(struct smm_region *region, unsigned long pages);
void smm_region_release(const struct smm_region *region);
void *smm_region_address(const struct smm_region *region);

#endif
