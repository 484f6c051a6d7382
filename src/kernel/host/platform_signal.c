// SPDX-License-Identifier: GPL-2.0
/* The part of core/base/platform.h that tells a long call when to give up. */
#include <linux/jiffies.h>
#include <linux/rcupdate.h>
#include <linux/sched/signal.h>

#include "core/base/platform.h"
#include "kernel/host/signals.h"

static struct task_struct *heeding;
/* Another thread may take the signal, but the core expects a "stop" to stand. */
static bool heard;

static bool ctrl_c_restarts_calls(void)
{
	/* Only a task's own exec or exit replaces its handlers. */
	const struct sighand_struct *handlers = rcu_dereference_protected(current->sighand, true);

	return handlers->action[SIGINT - 1].sa.sa_flags & SA_RESTART;
}

/* No lock is needed to peek: a signal that is missed now is seen at the next call. */
bool smm_ctrl_c_pending(void)
{
	if (!task_sigpending(current) || sigismember(&current->blocked, SIGINT))
		return false;
	if (ctrl_c_restarts_calls())
		return false;
	return sigismember(&current->pending.signal, SIGINT) ||
	       sigismember(&current->signal->shared_pending.signal, SIGINT);
}

void smm_heed_ctrl_c(bool heed)
{
	heard = false;
	WRITE_ONCE(heeding, heed ? current : NULL);
}

static bool may_go_on(void)
{
	if (fatal_signal_pending(current))
		return false;
	if (READ_ONCE(heeding) != current)
		return true;
	heard = heard || smm_ctrl_c_pending();
	return !heard;
}

bool smm_host_yield(void)
{
	cond_resched();
	return may_go_on();
}

bool smm_host_pause(void)
{
	schedule_timeout_killable(msecs_to_jiffies(SMM_PAUSE_MS));
	return may_go_on();
}
