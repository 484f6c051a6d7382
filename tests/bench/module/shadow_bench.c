// SPDX-License-Identifier: GPL-2.0
/*
 * Times the same work on the host's allocators and on the shadow's, when it is
 * loaded, and logs "NAME LINUX SHADOW" in picoseconds per alloc and free.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/cpu.h>
#include <linux/gfp.h>
#include <linux/ktime.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/workqueue.h>

#include "shadowmm.h"

#define PAIRS 4096
#define OBJECT_SIZE 192

#ifndef SLAB_NO_MERGE
#define SLAB_NO_MERGE SLAB_NOLEAKTRACE
#endif

static bool all_cpus;
module_param(all_cpus, bool, 0400);
MODULE_PARM_DESC(all_cpus, "run each workload on every CPU at once");

/* The least of many rounds is the one that no other task or interrupt disturbed. */
static unsigned int rounds = 24;
module_param(rounds, uint, 0400);
MODULE_PARM_DESC(rounds, "rounds of 4096 pairs");

static struct kmem_cache *linux_cache;
static struct shadow_kmem_cache *shadow_cache;

/* Macros, so that both sides are called directly, as their users call them. */
#define PAIR(name, alloc, free)                   \
	static noinline bool name(void **held)    \
	{                                         \
		for (int i = 0; i < PAIRS; i++) { \
			void *it = alloc;         \
                                                  \
			if (!it)                  \
				return false;     \
			free;                     \
		}                                 \
		return true;                      \
	}

#define BURST(name, alloc, free)                               \
	static noinline bool name(void **held)                 \
	{                                                      \
		int count = 0;                                 \
                                                               \
		while (count < PAIRS && (held[count] = alloc)) \
			count++;                               \
		for (int i = 0; i < count; i++) {              \
			void *it = held[i];                    \
                                                               \
			free;                                  \
		}                                              \
		return count == PAIRS;                         \
	}

#define PAGES(shape, name, order)                                                    \
	shape(linux_##name, alloc_pages(GFP_KERNEL, order), __free_pages(it, order)) \
		shape(shadow_##name, shadow_alloc_pages(GFP_KERNEL, order),          \
		      shadow_free_pages(it, order))

#define OBJECTS(shape, name)                                                            \
	shape(linux_##name, kmem_cache_alloc(linux_cache, GFP_KERNEL),                  \
	      kmem_cache_free(linux_cache, it))                                         \
		shape(shadow_##name, shadow_kmem_cache_alloc(shadow_cache, GFP_KERNEL), \
		      shadow_kmem_cache_free(shadow_cache, it))

/* clang-format off */
PAGES(PAIR, order0_pair, 0)
PAGES(BURST, order0_burst, 0)
PAGES(PAIR, order3_pair, 3)
PAGES(PAIR, order5_pair, 5)
PAGES(PAIR, order9_pair, 9)
OBJECTS(PAIR, cache_pair)
OBJECTS(BURST, cache_burst)
PAIR(linux_kmalloc_pair, kmalloc(64, GFP_KERNEL), kfree(it))
PAIR(shadow_kmalloc_pair, shadow_kmalloc(64, GFP_KERNEL), shadow_kfree(it))

typedef bool (*round_fn)(void **held);
/* clang-format on */

static const struct workload {
	const char *name;
	round_fn linux_round, shadow_round;
} workloads[] = {
	{ "page-order0-pair", linux_order0_pair, shadow_order0_pair },
	{ "page-order0-burst", linux_order0_burst, shadow_order0_burst },
	{ "page-order3-pair", linux_order3_pair, shadow_order3_pair },
	{ "page-order5-pair", linux_order5_pair, shadow_order5_pair },
	{ "page-order9-pair", linux_order9_pair, shadow_order9_pair },
	{ "cache192-pair", linux_cache_pair, shadow_cache_pair },
	{ "cache192-burst", linux_cache_burst, shadow_cache_burst },
	{ "kmalloc64-pair", linux_kmalloc_pair, shadow_kmalloc_pair },
};

struct runner {
	struct work_struct work;
	round_fn round;
	u64 least_ns, total_ns;
	bool failed;
	void *held[PAIRS];
};

static void run_rounds(struct work_struct *work)
{
	struct runner *runner = container_of(work, struct runner, work);

	runner->least_ns = U64_MAX;
	runner->total_ns = 0;
	for (unsigned int i = 0; i < rounds; i++) {
		u64 ns = ktime_get_ns();

		runner->failed |= !runner->round(runner->held);
		ns = ktime_get_ns() - ns;
		runner->least_ns = min(runner->least_ns, ns);
		runner->total_ns += ns;
		cond_resched();
	}
}

/*
 * Picoseconds per pair, or 0 if an allocation failed. On all CPUs it is the
 * mean: the best round would be one that ran after the others had finished.
 */
static u64 measure(struct runner *runners, round_fn round)
{
	unsigned int cpu, cpus = 0;
	bool failed = false;
	u64 ns = 0;

	for_each_online_cpu(cpu) {
		runners[cpus].round = round;
		INIT_WORK(&runners[cpus].work, run_rounds);
		queue_work_on(cpu, system_long_wq, &runners[cpus++].work);
		if (!all_cpus)
			break;
	}
	for (cpu = 0; cpu < cpus; cpu++) {
		flush_work(&runners[cpu].work);
		failed |= runners[cpu].failed;
		ns += all_cpus ? div_u64(runners[cpu].total_ns, rounds) : runners[cpu].least_ns;
	}
	return failed ? 0 : div_u64(ns * 1000, cpus * PAIRS);
}

static int run_workloads(struct runner *runners)
{
	for (unsigned int i = 0; i < ARRAY_SIZE(workloads); i++) {
		u64 linux_ps = measure(runners, workloads[i].linux_round);
		u64 shadow_ps = measure(runners, workloads[i].shadow_round);

		if (!linux_ps || !shadow_ps) {
			pr_err("an allocation failed in %s\n", workloads[i].name);
			return -ENOMEM;
		}
		pr_info("%s %llu %llu\n", workloads[i].name, linux_ps, shadow_ps);
	}
	return 0;
}

static int __init bench_init(void)
{
	struct runner *runners;
	int err = -ENOMEM;

	if (!rounds)
		return -EINVAL;

	shadow_attach();
	runners = kvcalloc(nr_cpu_ids, sizeof(*runners), GFP_KERNEL);
	linux_cache = kmem_cache_create("shadow_bench", OBJECT_SIZE, 0, SLAB_NO_MERGE, NULL);
	shadow_cache = shadow_kmem_cache_create("bench", OBJECT_SIZE, 0, SLAB_NO_MERGE, NULL);
	if (runners && linux_cache && shadow_cache)
		err = run_workloads(runners);

	shadow_kmem_cache_destroy(shadow_cache);
	kmem_cache_destroy(linux_cache);
	kvfree(runners);
	shadow_detach();
	return err;
}

static void __exit bench_exit(void)
{
}

module_init(bench_init);
module_exit(bench_exit);

MODULE_DESCRIPTION("Measures shadowmm beside the host's allocators");
MODULE_LICENSE("GPL");
