// SPDX-License-Identifier: GPL-2.0
/* Takes the clock out of SLAB: its reaper runs only as a step. */
#include "verify.h"

#include <linux/workqueue.h>

/* This kernel is built from source, so its private header is at hand. */
#include <../mm/slab.h>

static struct {
	struct delayed_work __percpu *slab_reap_work;
} mm;

int older_begin(void)
{
	int cpu;

	if (!LOOK_UP(mm, slab_reap_work))
		return -ENOENT;
	for_each_online_cpu(cpu)
		cancel_delayed_work_sync(per_cpu_ptr(mm.slab_reap_work, cpu));
	return 0;
}

void older_end(void)
{
	int cpu;

	for_each_online_cpu(cpu)
		schedule_delayed_work_on(cpu, per_cpu_ptr(mm.slab_reap_work, cpu), HZ);
}

void older_enter(void)
{
}

void older_leave(void)
{
}

/* The node's own timer is made to have run out too. The work queues itself again. */
void older_reap(struct kmem_cache **caches)
{
	struct delayed_work *reaper = raw_cpu_ptr(mm.slab_reap_work);
	int i;

	for (i = 0; i < VERIFY_MAX_CACHES; i++) {
		if (caches[i])
			get_node(caches[i], numa_mem_id())->next_reap = jiffies;
	}
	reaper->work.func(&reaper->work);
	cancel_delayed_work_sync(reaper);
}
