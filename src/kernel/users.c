// SPDX-License-Identifier: GPL-2.0
/*
 * Who uses the machine from outside the console. A machine stays while it has
 * users, so their calls need no lock and no count of their own.
 */
#include <linux/cpumask.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/notifier.h>

#include "api.h"
#include "include/shadowmm.h"
#include "users.h"

/* The machine's CPU that each of the host's stands for. */
DEFINE_PER_CPU(unsigned int, smm_machine_cpu);
/* And its way into kmalloc. */
DEFINE_PER_CPU(struct smm_kmalloc_cpu *, smm_own_kmalloc);

/* Guards all below. It nests inside the console's mutex. */
static DEFINE_MUTEX(users_mutex);
static struct smm_machine *machine;
static unsigned int users;
static unsigned int attached_users;
static unsigned int tracers[SMM_LAYERS];

static void close_kmalloc(void)
{
	unsigned int cpu;

	for_each_possible_cpu(cpu)
		per_cpu(smm_own_kmalloc, cpu) = &smm_closed_kmalloc;
}

static void add_user_locked(void)
{
	unsigned int cpu;

	if (users++)
		return;
	smm_api_open(machine);
	for_each_possible_cpu(cpu)
		per_cpu(smm_own_kmalloc, cpu) = smm_api_kmalloc_cpu(per_cpu(smm_machine_cpu, cpu));
}

static void remove_user_locked(void)
{
	smm_api_finish_purge();
	if (--users)
		return;
	close_kmalloc();
	smm_api_close();
}

void shadow_attach(void)
{
	__module_get(THIS_MODULE);
	mutex_lock(&users_mutex);
	attached_users++;
	add_user_locked();
	mutex_unlock(&users_mutex);
}
EXPORT_SYMBOL_GPL(shadow_attach);

void shadow_detach(void)
{
	mutex_lock(&users_mutex);
	if (attached_users) {
		attached_users--;
		remove_user_locked();
		/* Not the last reference: the caller needed one to find this function. */
		module_put(THIS_MODULE);
	} else {
		smm_api_log(__func__, "nobody is attached");
	}
	mutex_unlock(&users_mutex);
}
EXPORT_SYMBOL_GPL(shadow_detach);

/* The loader has finished this list before it announces a module, and keeps it to the end. */
static bool links_against_us(struct module *module)
{
#ifdef CONFIG_MODULE_UNLOAD
	struct module_use *use;

	list_for_each_entry(use, &module->target_list, target_list) {
		if (use->target == THIS_MODULE)
			return true;
	}
#endif
	return false;
}

static int module_changed(struct notifier_block *unused, unsigned long state, void *module)
{
	if (!links_against_us(module))
		return NOTIFY_DONE;

	mutex_lock(&users_mutex);
	if (state == MODULE_STATE_COMING)
		add_user_locked();
	else if (state == MODULE_STATE_GOING)
		remove_user_locked();
	mutex_unlock(&users_mutex);
	return NOTIFY_OK;
}

static struct notifier_block module_watcher = { .notifier_call = module_changed };

/* Nothing can link against a module before its init has returned. */
void smm_users_init(void)
{
	/* Not an initialiser: the loader applies no relocations to per-CPU data. */
	close_kmalloc();
	register_module_notifier(&module_watcher);
}

void smm_users_exit(void)
{
	unregister_module_notifier(&module_watcher);
}

static void move_tracers_locked(struct smm_machine *next)
{
	enum smm_layer layer;

	for (layer = 0; layer < SMM_LAYERS; layer++) {
		if (tracers[layer] && machine)
			smm_trace_unwatch(machine, layer);
		if (tracers[layer] && next && !smm_trace_watch(next, layer))
			smm_api_log("tracing", "the new machine has too many observers");
	}
}

unsigned int smm_users_replace_machine(struct smm_machine *next, unsigned int cpus)
{
	unsigned int cpu, in_the_way;

	mutex_lock(&users_mutex);
	in_the_way = users;
	if (!in_the_way) {
		move_tracers_locked(next);
		machine = next;
		for_each_possible_cpu(cpu)
			per_cpu(smm_machine_cpu, cpu) = next ? cpu % cpus : 0;
	}
	mutex_unlock(&users_mutex);
	return in_the_way;
}

int smm_users_add_tracer(enum smm_layer layer)
{
	int err = 0;

	mutex_lock(&users_mutex);
	if (!tracers[layer] && machine && !smm_trace_watch(machine, layer))
		err = -EBUSY;
	else
		tracers[layer]++;
	mutex_unlock(&users_mutex);
	return err;
}

void smm_users_remove_tracer(enum smm_layer layer)
{
	mutex_lock(&users_mutex);
	if (--tracers[layer] == 0 && machine)
		smm_trace_unwatch(machine, layer);
	mutex_unlock(&users_mutex);
}
