// SPDX-License-Identifier: GPL-2.0
/* The part of core/base/platform.h that is about one CPU. */
#include <linux/cpu.h>
#include <linux/percpu.h>
#include <linux/rcupdate.h>
#include <linux/sched.h>
#include <linux/smp.h>

#include "core/base/platform.h"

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

struct smm_cpu_words *smm_cpu_words_create(void)
{
	return (struct smm_cpu_words *)(__force unsigned long)alloc_percpu_gfp(
		u64, GFP_KERNEL | __GFP_NOWARN);
}

void smm_cpu_words_destroy(struct smm_cpu_words *words)
{
	free_percpu((u64 __percpu *)(unsigned long)words);
}

void *smm_cpu_word(struct smm_cpu_words *words, unsigned int cpu)
{
	if (cpu >= nr_cpu_ids || !cpu_possible(cpu))
		return NULL;
	return per_cpu_ptr((u64 __percpu *)(unsigned long)words, cpu);
}
