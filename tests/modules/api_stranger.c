// SPDX-License-Identifier: GPL-2.0
/* A module that does not link against shadowmm, and so is no user until it attaches. */
#include <shadowmm.h>

#include "expect.h"

static bool attach;
module_param(attach, bool, 0400);
MODULE_PARM_DESC(attach, "stay attached until unloaded");

/* Holds shadowmm.ko for no longer than the call. */
#define CALL(function, ...)                                     \
	do {                                                    \
		typeof(function) *found = symbol_get(function); \
                                                                \
		if (EXPECT(found)) {                            \
			__VA_ARGS__;                            \
			symbol_put(function);                   \
		}                                               \
	} while (0)

static void *object;
static struct shadow_page *page;

static int __init stranger_init(void)
{
	if (attach)
		CALL(shadow_attach, found());
	CALL(shadow_kmalloc, object = found(64, GFP_KERNEL));
	CALL(shadow_alloc_pages, page = found(GFP_KERNEL, 0));
	EXPECT(!object == !attach && !page == !attach);
	return verdict();
}

static void __exit stranger_exit(void)
{
	CALL(shadow_kfree, found(object));
	CALL(shadow_free_pages, found(page, 0));
	CALL(shadow_detach, found());
}

module_init(stranger_init);
module_exit(stranger_exit);

MODULE_DESCRIPTION("Finds shadowmm's API with symbol_get()");
MODULE_LICENSE("GPL");
