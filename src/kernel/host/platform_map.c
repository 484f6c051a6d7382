// SPDX-License-Identifier: GPL-2.0
/* The part of core/base/platform.h that maps pages. */
#include <linux/mm.h>
#include <linux/vmalloc.h>

#include "core/base/platform.h"

/* The module's region is in the direct map, but a test's may come from vmalloc(). */
static struct page *host_page(const void *address)
{
	return is_vmalloc_addr(address) ? vmalloc_to_page(address) : virt_to_page(address);
}

void *smm_host_map(void *const *pages, unsigned long count, const char **why)
{
	struct page **list;
	void *memory;
	unsigned long i;

	*why = "it is out of memory, or of vmalloc addresses";
	list = count <= UINT_MAX ? smm_host_alloc(count * sizeof(*list)) : NULL;
	if (!list)
		return NULL;
	for (i = 0; i < count; i++)
		list[i] = host_page(pages[i]);

	/* vmap() leaves the guard page. */
	memory = vmap(list, count, VM_MAP, PAGE_KERNEL);
	smm_host_free(list, count * sizeof(*list));
	return memory;
}

void smm_host_unmap(void *memory, void *const *pages, unsigned long count)
{
	vunmap(memory);
}

bool smm_host_maps_pages(void)
{
	return true;
}
