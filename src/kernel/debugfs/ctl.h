/* SPDX-License-Identifier: GPL-2.0 */
/* The ctl file. It finds the console in its inode's i_private. */
#ifndef SHADOWMM_CTL_H
#define SHADOWMM_CTL_H

#include <linux/fs.h>

extern const struct file_operations smm_ctl_fops;
/* Frees the unread replies, once the file is gone. */
void smm_ctl_cleanup(void);

#endif
