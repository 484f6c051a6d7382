// SPDX-License-Identifier: GPL-2.0
/*
 * The processes are real, and asleep throughout. Linux decides when to kill and
 * whom. But a real death races with the request that caused it, so the victim
 * only loses its mappings, there and then.
 */
#include "pressure.h"

#include <linux/oom.h>
#include <linux/sched/mm.h>
#include <linux/sched/signal.h>
#include <linux/sched/task.h>

/* More than any process has in pages of its own and in page tables. */
#define EVEN_OVERHEAD 65536

struct process {
	struct task_struct *task;
	struct mm_struct *mm;
	int adjustment;
	long padding;
};

static struct process processes[VERIFY_PROCESSES];
static u16 victims;

static struct {
	bool (*out_of_memory)(struct oom_control *control);
} mm;
static bool deciding;

int process_adopt(u32 process, pid_t pid)
{
	struct task_struct *task;
	struct pid *found;

	if (process >= VERIFY_PROCESSES || processes[process].task)
		return -EINVAL;
	found = find_get_pid(pid);
	task = get_pid_task(found, PIDTYPE_PID);
	put_pid(found);
	if (!task)
		return -ESRCH;
	processes[process] = (struct process){ .task = task, .mm = get_task_mm(task) };
	return processes[process].mm ? 0 : -ESRCH;
}

struct mm_struct *process_mm(u32 process)
{
	return process < VERIFY_PROCESSES ? processes[process].mm : NULL;
}

int process_adjust_oom_score(u32 process, int adjustment)
{
	if (!process_mm(process) || adjustment < OOM_SCORE_ADJ_MIN ||
	    adjustment > OOM_SCORE_ADJ_MAX)
		return -EINVAL;
	processes[process].adjustment = adjustment;
	return 0;
}

u16 processes_take_victims(void)
{
	u16 taken = victims;

	victims = 0;
	return taken;
}

static void pad(struct process *process, long pages)
{
	percpu_counter_add(&process->mm->rss_stat[MM_SHMEMPAGES], pages - process->padding);
	process->padding = pages;
}

/* A program's own pages and its page tables count towards its badness. Here they tip nothing. */
static void even_out(u32 id)
{
	struct process *process = &processes[id];
	long size = mm_pgtables_bytes(process->mm) / PAGE_SIZE;
	int i;

	for (i = 0; i < NR_MM_COUNTERS; i++)
		size += percpu_counter_sum(&process->mm->rss_stat[i]);
	pad(process, EVEN_OVERHEAD + process_mapped_pages(id) - size);
}

/* With nobody to kill Linux would panic. Here the request fails. */
static bool decide(struct oom_control *control)
{
	bool somebody = false, progress;
	u32 id;

	for (id = 0; id < VERIFY_PROCESSES && processes[id].mm; id++) {
		int adjustment =
			process_mapped_pages(id) ? processes[id].adjustment : OOM_SCORE_ADJ_MIN;

		processes[id].task->signal->oom_score_adj = adjustment;
		somebody |= adjustment != OOM_SCORE_ADJ_MIN;
		even_out(id);
	}

	deciding = true;
	progress = somebody && mm.out_of_memory(control);
	deciding = false;

	for (id = 0; id < VERIFY_PROCESSES && processes[id].mm; id++)
		pad(&processes[id], 0);
	return progress;
}

static bool is_undecided(void)
{
	return is_running_steps() && !deciding;
}

static void kill_in_effigy(struct oom_control *control, const char *message)
{
	u32 id = 0;

	while (id < VERIFY_PROCESSES && processes[id].task != control->chosen)
		id++;
	put_task_struct(control->chosen);
	if (WARN(id == VERIFY_PROCESSES, "the OOM killer chose a bystander")) {
		control->chosen = NULL;
		return;
	}

	count_vm_event(OOM_KILL);
	process_lose_mappings(id);
	processes[id].adjustment = 0;
	victims |= BIT(id);
}

static struct detour decision = {
	.from = "out_of_memory",
	.to = decide,
	.applies = is_undecided,
};

static struct detour killing = {
	.from = "oom_kill_process",
	.to = kill_in_effigy,
	.applies = is_running_steps,
};

int processes_init(void)
{
	if (!LOOK_UP(mm, out_of_memory))
		return -ENOENT;
	return detour_add(&decision) ?: detour_add(&killing);
}

void processes_exit(void)
{
	struct process *process;

	for (process = processes; process < processes + VERIFY_PROCESSES; process++) {
		if (process->mm)
			mmput(process->mm);
		if (process->task)
			put_task_struct(process->task);
	}
}
