/* SPDX-License-Identifier: GPL-2.0 */
/* The console's files in debugfs: files.c has the directory and the views, ctl.c the rest. */
#ifndef SHADOWMM_FILES_H
#define SHADOWMM_FILES_H

#include <linux/fs.h>
#include <linux/mutex.h>

#include "bridge.h"

int smm_files_create(struct smm_console *console);
void smm_files_remove(void);

/* Guards the console, the pending replies and the status. */
extern struct mutex smm_console_mutex;

int smm_errno(enum smm_status status);

/* ctl finds the console in its inode's i_private. */
extern const struct file_operations smm_ctl_fops;
extern const struct file_operations smm_status_fops;
/* Frees what the two files still hold, once they are gone. */
void smm_ctl_cleanup(void);

#endif
