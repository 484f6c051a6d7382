/* SPDX-License-Identifier: GPL-2.0 */
#ifndef VERIFY_H
#define VERIFY_H

#undef pr_fmt
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/mm.h>
#include <linux/nodemask.h>
#include <linux/slab.h>

#include "protocol.h"

/* quiet.c: nodes on which nothing happens but what a step asks for. */
extern nodemask_t quiet_nodes;

int quiet_add_node(int node);
int quiet_begin(void);
void quiet_end(void);
void quiet_settle(void);
void quiet_drain_all(void);
void quiet_drain_cpu(void);
void quiet_decay(void);
void quiet_unshuffle(struct kmem_cache *cache);

/* steps.c. One caller at a time. */
int steps_init(void);
void steps_exit(void);
int step_run(const struct verify_step *step, struct verify_answer *answer);

#endif
