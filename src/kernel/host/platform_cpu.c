// SPDX-License-Identifier: GPL-2.0
/* The part of core/base/platform.h that is about one CPU. */
#include <linux/cpu.h>
#include <linux/percpu.h>
#include <linux/rcupdate.h>
#include <linux/sched.h>
#include <linux/smp.h>

#include "core/base/platform.h"
#include "kernel/host/headroom.h"

bool smm_cpu_is_mine(unsigned int cpu)
{
	return raw_smp_processor_id() == cpu;
}

/* The caller may be preemptible and yet not allowed to sleep, so it only tries the lock. */
void smm_cpu_call(unsigned int cpu, void (*run)(void *context), void *context)
{
	if (!cpus_read_trylock()) {
		if (!rcu_preempt_depth())
			cond_resched();
		return;
	}
	if (cpu_online(cpu))
		smp_call_function_single(cpu, run, context, true);
	else
		run(context);
	cpus_read_unlock();
}

struct smm_cpu_rooms *smm_cpu_rooms_create(unsigned long bytes)
{
	void __percpu *rooms = NULL;

	if (smm_host_can_spare(bytes * num_possible_cpus()))
		rooms = __alloc_percpu_gfp(bytes, 64, GFP_KERNEL | __GFP_NOWARN);
	return (struct smm_cpu_rooms *)(__force unsigned long)rooms;
}

void smm_cpu_rooms_destroy(struct smm_cpu_rooms *rooms)
{
	free_percpu((void __percpu *)(unsigned long)rooms);
}

void *smm_cpu_room(struct smm_cpu_rooms *rooms, unsigned int cpu)
{
	if (cpu >= nr_cpu_ids || !cpu_possible(cpu))
		return NULL;
	return per_cpu_ptr((char __percpu *)(unsigned long)rooms, cpu);
}
