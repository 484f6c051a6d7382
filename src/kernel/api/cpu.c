// SPDX-License-Identifier: GPL-2.0
/* Which of the machine's CPUs a caller is. users.c decides that. */
#include <linux/percpu.h>

#include "kernel/api/machine.h"
#include "kernel/api/users.h"

/* The machine's CPU that each of the host's stands for. */
DEFINE_PER_CPU(unsigned int, smm_machine_cpu);

notrace unsigned int smm_users_cpu(void)
{
	return smm_cpu();
}
