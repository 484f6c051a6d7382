// SPDX-License-Identifier: GPL-2.0
/*
 * A thread and a timer interrupt on every CPU each allocate an item, fill it,
 * and swap it into a shared shelf. Whoever takes it out again, on whatever CPU,
 * verifies and frees it.
 */
#include <linux/cpu.h>
#include <linux/hrtimer.h>
#include <linux/kthread.h>
#include <linux/prandom.h>
#include <linux/sched/task.h>
#include <linux/string.h>

#include <shadowmm.h>

#include "expect.h"

#define SHELF_PLACES 4096
#define ITEMS_PER_TICK 4
#define TICK_NS (500 * NSEC_PER_USEC)

static long objects = 1000000;
module_param(objects, long, 0400);
MODULE_PARM_DESC(objects, "how many slab objects to go through; pages and areas come on top");

static int allocator = SHADOW_SLUB;
module_param(allocator, int, 0400);
MODULE_PARM_DESC(allocator, "which enum shadow_allocator serves the two caches");

enum kind {
	KMALLOC,
	PLAIN_CACHE,
	DEBUG_CACHE,
	PAGES,
	AREA
};

struct item {
	u32 size;
	u16 cpu;
	u8 kind;
	u8 filler;
	/* The item's own address, so that two holders of the same memory are noticed. */
	unsigned long seal;
	u8 bytes[];
};

/* A thread, or a timer. */
struct actor {
	struct rnd_state random;
	gfp_t gfp;
	long objects, others, cross_frees;
};

struct cpu_actors {
	struct actor thread, timer;
	struct task_struct *task;
	struct hrtimer tick;
};

static DEFINE_PER_CPU(struct cpu_actors, actors);
static struct item *shelf[SHELF_PLACES];
static struct shadow_kmem_cache *caches[PAGES];
static long objects_per_thread;
static atomic_t running;
static DECLARE_COMPLETION(finished);

static u32 below(struct actor *actor, u32 limit)
{
	return prandom_u32_state(&actor->random) % limit;
}

static unsigned long seal_of(const struct item *item)
{
	return (unsigned long)item ^ item->size ^ item->kind << 24 ^ (u64)item->filler << 32;
}

/*
 * An atomic request above order 0 would reserve a pageblock as highatomic, which
 * then merges with no other. So the timers ask only for what order 0 can hold.
 */
static struct item *allocate(struct actor *actor, enum kind *kind, u32 *size)
{
	bool may_sleep = gfpflags_allow_blocking(actor->gfp);
	u32 draw = below(actor, 4096);

	if (draw == 0 && may_sleep) {
		*kind = AREA;
		*size = PAGE_SIZE + below(actor, 4 * PAGE_SIZE);
		return shadow_vmalloc(*size);
	}
	if (draw < 32) {
		*kind = PAGES;
		*size = PAGE_SIZE << (may_sleep ? below(actor, 3) : 0);
		return shadow_page_address(shadow_alloc_pages(actor->gfp, get_order(*size)));
	}
	if (draw < 1500) {
		*kind = draw < 128 ? DEBUG_CACHE : PLAIN_CACHE;
		*size = 40;
		return shadow_kmem_cache_alloc(caches[*kind], actor->gfp);
	}
	*kind = KMALLOC;
	*size = sizeof(struct item) + below(actor, draw < 1550 && may_sleep ? 10000 : 112);
	return shadow_kmalloc(*size, actor->gfp);
}

static void verify_and_free(struct item *item)
{
	if (!EXPECT(item->seal == seal_of(item)))
		return;
	EXPECT(!memchr_inv(item->bytes, item->filler, item->size - sizeof(*item)));
	item->seal = 0;

	if (item->kind == AREA)
		shadow_vfree(item);
	else if (item->kind == PAGES)
		shadow_free_pages(shadow_virt_to_page(item), get_order(item->size));
	else if (item->kind == KMALLOC)
		shadow_kfree(item);
	else
		shadow_kmem_cache_free(caches[item->kind], item);
}

static void take_turn(struct actor *actor)
{
	unsigned int cpu = raw_smp_processor_id();
	enum kind kind;
	u32 size;
	struct item *item = allocate(actor, &kind, &size);

	if (!EXPECT(item))
		return;
	*item = (struct item){
		.size = size, .cpu = cpu, .kind = kind, .filler = below(actor, 256)
	};
	item->seal = seal_of(item);
	memset(item->bytes, item->filler, size - sizeof(*item));
	if (kind < PAGES)
		actor->objects++;
	else
		actor->others++;

	item = xchg(&shelf[below(actor, SHELF_PLACES)], item);
	if (item) {
		actor->cross_frees += item->cpu != cpu;
		verify_and_free(item);
	}
}

static enum hrtimer_restart tick(struct hrtimer *timer)
{
	u64 start = ktime_get_ns();
	int i;

	EXPECT(in_hardirq());
	for (i = 0; i < ITEMS_PER_TICK; i++)
		take_turn(&container_of(timer, struct cpu_actors, tick)->timer);
	/* Or, on an emulated debug kernel, the ticks would leave the thread next to no time. */
	hrtimer_forward_now(timer, max_t(u64, TICK_NS, 4 * (ktime_get_ns() - start)));
	return HRTIMER_RESTART;
}

static int work(void *data)
{
	struct cpu_actors *mine = data;

	hrtimer_setup(&mine->tick, tick, CLOCK_MONOTONIC, HRTIMER_MODE_REL_PINNED_HARD);
	hrtimer_start(&mine->tick, TICK_NS, HRTIMER_MODE_REL_PINNED_HARD);
	while (mine->thread.objects < objects_per_thread && !atomic_read(&failures)) {
		take_turn(&mine->thread);
		cond_resched();
	}
	hrtimer_cancel(&mine->tick);
	if (atomic_dec_and_test(&running))
		complete(&finished);
	return 0;
}

static void start_on(unsigned int cpu)
{
	struct cpu_actors *its = per_cpu_ptr(&actors, cpu);
	struct task_struct *task = kthread_create(work, its, "api_stress/%u", cpu);

	if (!EXPECT(!IS_ERR(task)))
		return;
	its->thread.gfp = GFP_KERNEL;
	its->timer.gfp = GFP_ATOMIC;
	prandom_seed_state(&its->thread.random, 2 * cpu);
	prandom_seed_state(&its->timer.random, 2 * cpu + 1);
	its->task = get_task_struct(task);
	atomic_inc(&running);
	kthread_bind(task, cpu);
	wake_up_process(task);
}

static void join_and_report(void)
{
	long by_threads = 0, by_timers = 0, others = 0, cross_frees = 0;
	unsigned int cpu;

	for_each_possible_cpu(cpu) {
		struct cpu_actors *its = per_cpu_ptr(&actors, cpu);

		if (!its->task)
			continue;
		kthread_stop(its->task);
		put_task_struct(its->task);
		EXPECT(its->timer.objects > 0);
		by_threads += its->thread.objects;
		by_timers += its->timer.objects;
		others += its->thread.others + its->timer.others;
		cross_frees += its->thread.cross_frees + its->timer.cross_frees;
	}
	pr_info("api_stress: by_threads=%ld by_timers=%ld pages_and_areas=%ld cross_frees=%ld\n",
		by_threads, by_timers, others, cross_frees);
}

static int __init run(void)
{
	const slab_flags_t poison = allocator == SHADOW_SLOB ? 0 : SLAB_POISON;
	const slab_flags_t debug = SLAB_RED_ZONE | poison | SLAB_STORE_USER;
	unsigned int cpu, place;

	caches[PLAIN_CACHE] = shadow_kmem_cache_create_with(allocator, "stress", 40, 0, 0, NULL);
	caches[DEBUG_CACHE] =
		shadow_kmem_cache_create_with(allocator, "stress_debug", 40, 0, debug, NULL);

	atomic_set(&running, 1);
	cpus_read_lock();
	objects_per_thread = DIV_ROUND_UP(objects, num_online_cpus());
	for_each_online_cpu(cpu)
		start_on(cpu);
	cpus_read_unlock();
	/* In short waits, or a slow guest would take this task for hung. */
	if (!atomic_dec_and_test(&running)) {
		while (!wait_for_completion_timeout(&finished, HZ))
			;
	}
	join_and_report();

	for (place = 0; place < SHELF_PLACES; place++) {
		if (shelf[place])
			verify_and_free(shelf[place]);
	}
	EXPECT(shadow_kmem_cache_destroy(caches[PLAIN_CACHE]) == 0);
	EXPECT(shadow_kmem_cache_destroy(caches[DEBUG_CACHE]) == 0);
	return verdict();
}

TEST_MODULE(run, "Stresses shadowmm's API from every CPU and from interrupts");
