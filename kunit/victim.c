// SPDX-License-Identifier: GPL-2.0
#include <linux/completion.h>
#include <linux/kthread.h>
#include <linux/sched/signal.h>
#include <linux/sched/task.h>

#include "victim.h"

struct victim {
	void (*work)(void *context);
	void *context;
	struct completion done;
};

static int victim_main(void *data)
{
	struct victim *victim = data;

	allow_signal(SIGKILL);
	victim->work(victim->context);
	complete(&victim->done);
	return 0;
}

bool smm_test_kill_when(void (*work)(void *context), bool (*ready)(void *context), void *context)
{
	struct victim victim = { .work = work, .context = context };
	struct task_struct *task = kthread_create(victim_main, &victim, "smm_victim");
	bool returned = false;

	if (IS_ERR(task))
		return false;
	init_completion(&victim.done);
	get_task_struct(task);
	wake_up_process(task);

	while (!returned && !ready(context))
		returned = wait_for_completion_timeout(&victim.done, 1);
	if (!returned) {
		send_sig(SIGKILL, task, 1);
		wait_for_completion(&victim.done);
	}
	kthread_stop(task);
	put_task_struct(task);
	return !returned;
}
