// SPDX-License-Identifier: GPL-2.0
/* The status file says where ctl's latest writer was stopped. */
#include <linux/module.h>
#include <linux/seq_file.h>
#include <linux/string.h>

#include "kernel/api/users.h"
#include "kernel/debugfs/status.h"
#include "kernel/host/headroom.h"

static struct smm_stop stop;

void smm_status_clear(void)
{
	kfree_const(stop.complaint);
	memset(&stop, 0, sizeof(stop));
}

void smm_status_record(const struct smm_stop *latest)
{
	smm_status_clear();
	stop = *latest;
	stop.complaint = kstrdup_const(latest->complaint, SMM_GFP);
}

void smm_status_warn(unsigned long line, const char *warning)
{
	struct smm_stop latest = { .line = line, .complaint = warning };

	if (!stop.exit_status)
		smm_status_record(&latest);
}

static int status_show(struct seq_file *seq, void *unused)
{
	if (mutex_lock_killable(&smm_console_mutex))
		return -EINTR;
	seq_printf(seq, "exit %d\nline %lu\nnote_bytes %zu\ncomplaint %s\n", stop.exit_status,
		   stop.line, stop.note_bytes, stop.complaint ?: "");
	mutex_unlock(&smm_console_mutex);
	return 0;
}

static int status_open(struct inode *inode, struct file *file)
{
	return single_open(file, status_show, NULL);
}

const struct file_operations smm_status_fops = {
	.owner = THIS_MODULE,
	.open = status_open,
	.read = seq_read,
	.llseek = seq_lseek,
	.release = single_release,
};
