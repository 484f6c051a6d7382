// SPDX-License-Identifier: GPL-2.0
/*
 * Fails one allocation of each module's init function: the first, then the one `step` later, and
 * so on. /proc/PID/fail-nth would count the loader's own, and there are far more of those.
 */
#include <linux/module.h>
#include <linux/sched.h>
#include <linux/tracepoint.h>

static unsigned int step = 1;
module_param(step, uint, 0400);
MODULE_PARM_DESC(step, "how much later each load fails than the one before");

static bool outlasted;
module_param(outlasted, bool, 0400);
MODULE_PARM_DESC(outlasted, "whether an init function has ended before its failure was due");

static unsigned int nth = 1;
static struct tracepoint *module_load;

/* The loader's last word before it calls the init function. */
static void arm(void *unused, struct module *module)
{
	current->fail_nth = nth;
	nth += step;
}

static int disarm(struct notifier_block *unused, unsigned long state, void *module)
{
	if (state == MODULE_STATE_LIVE && current->fail_nth)
		outlasted = true;
	current->fail_nth = 0;
	return NOTIFY_DONE;
}

static struct notifier_block watcher = { .notifier_call = disarm, .priority = INT_MAX };

static void find_module_load(struct tracepoint *tracepoint, void *unused)
{
	if (!strcmp(tracepoint->name, "module_load"))
		module_load = tracepoint;
}

static int __init start(void)
{
	int err;

	for_each_kernel_tracepoint(find_module_load, NULL);
	err = module_load ? tracepoint_probe_register(module_load, arm, NULL) : -ENOENT;
	if (!err)
		register_module_notifier(&watcher);
	return err;
}

static void __exit stop(void)
{
	unregister_module_notifier(&watcher);
	tracepoint_probe_unregister(module_load, arm, NULL);
	tracepoint_synchronize_unregister();
}

module_init(start);
module_exit(stop);
MODULE_DESCRIPTION("Fails the allocations of other modules' init functions in turn");
MODULE_LICENSE("GPL");
