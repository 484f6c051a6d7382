/* SPDX-License-Identifier: GPL-2.0 */
/* Newer kernels' names for what the test modules use, on the older ones. */
#ifndef SHADOWMM_TESTS_VERSIONS_H
#define SHADOWMM_TESTS_VERSIONS_H

#include <linux/hrtimer.h>
#include <linux/irq_work.h>
#include <linux/version.h>

#if LINUX_VERSION_CODE < KERNEL_VERSION(5, 11, 0)
#define in_hardirq() in_irq()
#define IRQ_WORK_INIT_HARD(run) ((struct irq_work){ .func = (run) })
#endif

#if LINUX_VERSION_CODE < KERNEL_VERSION(6, 13, 0)
#define hrtimer_setup(timer, run, clock, mode)    \
	do {                                      \
		hrtimer_init(timer, clock, mode); \
		(timer)->function = (run);        \
	} while (0)
#endif

#endif
