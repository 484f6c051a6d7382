// SPDX-License-Identifier: GPL-2.0
/*
 * All of the kernel shares SLOB's three lists, so no answer would be repeatable. During a
 * step they are swapped for three of our own. That is safe on one CPU, with interrupts off.
 */
#include "verify.h"

static const char *const names[] = { "free_slob_small", "free_slob_medium", "free_slob_large" };
static struct list_head *in_use[ARRAY_SIZE(names)];
static struct list_head set_aside[ARRAY_SIZE(names)];

int older_begin(void)
{
	int i;

	if (num_possible_cpus() > 1) {
		pr_err("SLOB can be compared on one CPU only\n");
		return -EINVAL;
	}
	for (i = 0; i < ARRAY_SIZE(names); i++) {
		in_use[i] = symbol_address(names[i]);
		if (!in_use[i])
			return -ENOENT;
		INIT_LIST_HEAD(&set_aside[i]);
	}
	return 0;
}

void older_end(void)
{
}

static void swap_lists(void)
{
	int i;

	for (i = 0; i < ARRAY_SIZE(names); i++) {
		LIST_HEAD(leaving);

		list_splice_init(in_use[i], &leaving);
		list_splice_init(&set_aside[i], in_use[i]);
		list_splice(&leaving, &set_aside[i]);
	}
}

void older_enter(void)
{
	local_irq_disable();
	swap_lists();
}

void older_leave(void)
{
	swap_lists();
	local_irq_enable();
}

void older_reap(struct kmem_cache **caches)
{
}
