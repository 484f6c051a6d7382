/* SPDX-License-Identifier: GPL-2.0 */
/* A test module does its work in init. It logs each failed check, and then "passed" or "failed". */
#ifndef SHADOWMM_TESTS_EXPECT_H
#define SHADOWMM_TESTS_EXPECT_H

#include <linux/atomic.h>
#include <linux/irq_work.h>
#include <linux/module.h>
#include <linux/printk.h>

#include "versions.h"

static atomic_t failures;

static inline bool expect(bool holds, const char *claim, int line)
{
	if (!holds && atomic_inc_return(&failures) <= 20)
		pr_err(KBUILD_MODNAME ": line %d: expected %s\n", line, claim);
	return holds;
}

#define EXPECT(claim) expect(claim, #claim, __LINE__)

static inline int verdict(void)
{
	pr_info(KBUILD_MODNAME ": %s\n", atomic_read(&failures) ? "failed" : "passed");
	return 0;
}

static inline void in_hard_interrupt(void (*run)(struct irq_work *))
{
	struct irq_work work = IRQ_WORK_INIT_HARD(run);

	irq_work_queue(&work);
	irq_work_sync(&work);
}

#define TEST_MODULE(init, description)     \
	static void __exit test_exit(void) \
	{                                  \
	}                                  \
	module_init(init);                 \
	module_exit(test_exit);            \
	MODULE_DESCRIPTION(description);   \
	MODULE_LICENSE("GPL")

#endif
