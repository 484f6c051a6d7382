// SPDX-License-Identifier: GPL-2.0
#include "verify.h"

#include <linux/kprobes.h>

static unsigned long (*address_of)(const char *name);

/* Not even the function that looks names up is exported, but a kprobe can find it. */
int symbols_init(void)
{
	struct kprobe probe = { .symbol_name = "kallsyms_lookup_name",
				.flags = KPROBE_FLAG_DISABLED };
	int err = register_kprobe(&probe);

	if (err) {
		pr_err("cannot look up symbols: the kernel needs CONFIG_KPROBES\n");
		return err;
	}
	address_of = (void *)probe.addr;
	unregister_kprobe(&probe);
	return 0;
}

void *symbol_address(const char *name)
{
	return (void *)address_of(name);
}
