/* SPDX-License-Identifier: GPL-2.0 */
/* What users.c gives the other shims. The calls that C++ makes are in api.h. */
#ifndef SHADOWMM_USERS_H
#define SHADOWMM_USERS_H

#include <linux/percpu.h>

#include "tracing.h"

DECLARE_PER_CPU(unsigned int, smm_machine_cpu);
DECLARE_PER_CPU(struct smm_kmalloc_cpu *, smm_own_kmalloc);

/* The caller may move to another CPU at once. The core allows for that. */
static __always_inline unsigned int smm_cpu(void)
{
	return raw_cpu_read(smm_machine_cpu);
}

/* A layer is watched, in whichever machine is current, while it has a tracer. */
int smm_users_add_tracer(enum smm_layer layer);
void smm_users_remove_tracer(enum smm_layer layer);

#endif
