// SPDX-License-Identifier: GPL-2.0
/* Turns the TEST() cases that the linker gathered into KUnit suites, and serves them. */
#include <kunit/resource.h>
#include <kunit/test.h>
#include <linux/cpu.h>
#include <linux/irq_work.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>
#include <linux/workqueue.h>

#include "glue.h"

static char *filter = "";
module_param(filter, charp, 0400);
MODULE_PARM_DESC(filter, "run only the cases with this text in SUITE.NAME");

/* From cases.lds. */
extern const struct smm_case *const smm_cases_begin[], *const smm_cases_end[];

#define for_each_case(entry) for (entry = smm_cases_begin; entry != smm_cases_end; entry++)

static struct kunit_suite **suites;
static int suite_count;

/* KUnit runs one case at a time, and a case's other threads need to find it too. */
static struct kunit *running;

void smm_test_fail(const char *file, int line, const char *format, ...)
{
	struct va_format message = { .fmt = format };
	va_list arguments;

	va_start(arguments, format);
	message.va = &arguments;
	kunit_set_failure(running);
	/* KUnit's log allocates memory. */
	if (preemptible())
		kunit_err(running, "%s:%d: %pV\n", kbasename(file), line, &message);
	else
		pr_err("%s:%d: %pV\n", kbasename(file), line, &message);
	va_end(arguments);
}

KUNIT_DEFINE_ACTION_WRAPPER(free_test_memory, vfree, const void *);

void *smm_test_memory(unsigned long bytes)
{
	void *memory = vzalloc(bytes);

	KUNIT_ASSERT_NOT_NULL(running, memory);
	KUNIT_ASSERT_EQ(running, kunit_add_action_or_reset(running, free_test_memory, memory), 0);
	return memory;
}

unsigned int smm_test_cpus(void)
{
	return num_online_cpus();
}

struct cpu_job {
	struct work_struct item;
	void (*work)(void *context, unsigned int cpu);
	void *context;
	unsigned int cpu;
};

static void run_cpu_job(struct work_struct *item)
{
	struct cpu_job *job = container_of(item, struct cpu_job, item);

	job->work(job->context, job->cpu);
}

void smm_test_on_each_cpu(void (*work)(void *context, unsigned int cpu), void *context)
{
	struct cpu_job *jobs = smm_test_memory(array_size(nr_cpu_ids, sizeof(*jobs)));
	unsigned int cpu, count = 0;

	for_each_online_cpu(cpu) {
		jobs[count] = (struct cpu_job){ .work = work, .context = context, .cpu = count };
		INIT_WORK(&jobs[count].item, run_cpu_job);
		queue_work_on(cpu, system_long_wq, &jobs[count++].item);
	}
	while (count--)
		flush_work(&jobs[count].item);
}

struct interrupt_job {
	struct irq_work item;
	void (*work)(void *context);
	void *context;
};

static void run_interrupt_job(struct irq_work *item)
{
	struct interrupt_job *job = container_of(item, struct interrupt_job, item);

	job->work(job->context);
}

void smm_test_in_interrupt(void (*work)(void *context), void *context)
{
	struct interrupt_job job = { IRQ_WORK_INIT_HARD(run_interrupt_job), work, context };

	irq_work_queue(&job.item);
	irq_work_sync(&job.item);
}

static void run_case(struct kunit *test)
{
	const struct smm_case *const *entry;

	running = test;
	/* Each case has a name of its own in memory, so the pointer tells which one this is. */
	for_each_case(entry) {
		if ((*entry)->name == test->name)
			(*entry)->run();
	}
}

static bool is_chosen(const struct smm_case *test)
{
	char name[256];

	snprintf(name, sizeof(name), "%s.%s", test->suite, test->name);
	return strstr(name, filter);
}

static size_t case_count(void)
{
	return smm_cases_end - smm_cases_begin;
}

static struct kunit_suite *find_or_add_suite(const char *name)
{
	struct kunit_suite *suite;
	int i;

	for (i = 0; i < suite_count; i++) {
		if (!strcmp(suites[i]->name, name))
			return suites[i];
	}

	suite = kzalloc(sizeof(*suite), GFP_KERNEL);
	if (!suite)
		return NULL;
	suites[suite_count++] = suite;
	strscpy((char *)suite->name, name, sizeof(suite->name));
	suite->test_cases = kcalloc(case_count() + 1, sizeof(*suite->test_cases), GFP_KERNEL);
	return suite->test_cases ? suite : NULL;
}

static int add_case(const struct smm_case *test)
{
	struct kunit_suite *suite = find_or_add_suite(test->suite);
	struct kunit_case *slot;

	if (!suite)
		return -ENOMEM;

	for (slot = suite->test_cases; slot->run_case; slot++)
		;
	slot->run_case = run_case;
	slot->name = test->name;
	slot->module_name = KBUILD_MODNAME;
	return 0;
}

static void free_suites(void)
{
	while (suite_count--) {
		kfree(suites[suite_count]->test_cases);
		kfree(suites[suite_count]);
	}
	kfree(suites);
}

static int __init glue_init(void)
{
	const struct smm_case *const *entry;

	suites = kcalloc(case_count(), sizeof(*suites), GFP_KERNEL);
	if (!suites)
		return -ENOMEM;

	for_each_case(entry) {
		if (is_chosen(*entry) && add_case(*entry)) {
			free_suites();
			return -ENOMEM;
		}
	}
	return __kunit_test_suites_init(suites, suite_count);
}

static void __exit glue_exit(void)
{
	__kunit_test_suites_exit(suites, suite_count);
	free_suites();
}

module_init(glue_init);
module_exit(glue_exit);

MODULE_DESCRIPTION("KUnit suites for shadowmm's core");
MODULE_LICENSE("GPL");
