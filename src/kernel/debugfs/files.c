// SPDX-License-Identifier: GPL-2.0
/* The debugfs directory, and the views in it. */
#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/seq_file.h>

#include "kernel/api/users.h"
#include "kernel/debugfs/ctl.h"
#include "kernel/debugfs/errors.h"
#include "kernel/debugfs/files.h"
#include "kernel/debugfs/status.h"

static struct dentry *directory;
static struct smm_console *viewed_console;

/* On overflow, seq_file shows the view again into a larger buffer. */
static void write_to_seq(void *seq, const char *text, unsigned long length)
{
	seq_write(seq, text, length);
}

static int view_show(struct seq_file *seq, void *unused)
{
	struct smm_sink out = { write_to_seq, seq };
	enum smm_status status;

	if (mutex_lock_killable(&smm_console_mutex))
		return -EINTR;
	status = smm_console_show(viewed_console, (uintptr_t)seq->private, out);
	mutex_unlock(&smm_console_mutex);
	return smm_errno(status);
}
DEFINE_SHOW_ATTRIBUTE(view);

static int add_file(const char *name, umode_t mode, void *data, const struct file_operations *fops)
{
	return PTR_ERR_OR_ZERO(debugfs_create_file(name, mode, directory, data, fops));
}

/*
 * These files are the module's whole interface, so a failure here is not
 * ignored as it usually is with debugfs. ctl comes last: until it exists,
 * nobody can leave anything behind that a failed load would have to undo.
 */
int smm_files_create(struct smm_console *console)
{
	uintptr_t view;
	int err;

	viewed_console = console;
	directory = debugfs_create_dir(KBUILD_MODNAME, NULL);
	if (IS_ERR(directory))
		return PTR_ERR(directory);

	err = add_file("status", 0400, NULL, &smm_status_fops);
	for (view = 0; !err && smm_view_name(view); view++)
		err = add_file(smm_view_name(view), 0400, (void *)view, &view_fops);
	if (!err)
		err = add_file("ctl", 0600, console, &smm_ctl_fops);
	if (err)
		debugfs_remove(directory);
	return err;
}

void smm_files_remove(void)
{
	debugfs_remove(directory);
	smm_ctl_cleanup();
	smm_status_clear();
}
