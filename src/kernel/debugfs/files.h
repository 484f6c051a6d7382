/* SPDX-License-Identifier: GPL-2.0 */
/* The console's files in debugfs. */
#ifndef SHADOWMM_FILES_H
#define SHADOWMM_FILES_H

struct smm_console;

int smm_files_create(struct smm_console *console);
void smm_files_remove(void);

#endif
