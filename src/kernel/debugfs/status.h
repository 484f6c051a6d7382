/* SPDX-License-Identifier: GPL-2.0 */
/* The status file. Its callers hold the console's mutex. */
#ifndef SHADOWMM_STATUS_H
#define SHADOWMM_STATUS_H

#include <linux/fs.h>

struct smm_stop {
	enum {
		SMM_EXIT_MISMATCH = 1,
		SMM_EXIT_ERROR = 2
	} exit_status; /* the program's, for the same line */
	unsigned long line;
	size_t note_bytes; /* of the "ctl:LINE: ..." that ends the replies, or 0 */
	const char *complaint;
};

extern const struct file_operations smm_status_fops;
/* Keeps a copy of the complaint. */
void smm_status_record(const struct smm_stop *latest);
/* The same with an exit status of 0, unless a stop is recorded already. */
void smm_status_warn(unsigned long line, const char *warning);
void smm_status_clear(void);

#endif
