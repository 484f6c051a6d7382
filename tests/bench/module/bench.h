/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SHADOW_BENCH_H
#define SHADOW_BENCH_H

#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/types.h>

/* It has no CPU, so nothing but the benchmark asks it for memory. */
#define QUIET_NODE 1

/* No round holds more blocks than this. */
#define MOST_HELD 32768

/* Does the work once. Returns the number of allocations, or 0 if one failed that should not. */
typedef unsigned int (*round_fn)(void **held);

struct workload {
	const char *name;
	round_fn linux_round, shadow_round;
	bool of_objects; /* a slab on the quiet node could never be unplugged */
	bool once; /* it leaves its blocks in `held`, for workload_release() */
};

/* workloads.c */
const struct workload *workload_find(const char *name);
int workloads_begin(const struct workload *workload);
void workloads_end(void);
void workload_release(void **held, bool shadow);

/* page_cache.c */
int page_cache_init(void);
void page_cache_exit(void);

#endif
