/* SPDX-License-Identifier: GPL-2.0 */
/* The errno for each of the console's outcomes. */
#ifndef SHADOWMM_ERRORS_H
#define SHADOWMM_ERRORS_H

#include <linux/errno.h>
#include <linux/types.h>

#include "kernel/debugfs/bridge.h"

static inline int smm_errno(enum smm_status status)
{
	switch (status) {
	case SMM_OK:
		return 0;
	case SMM_MISMATCH:
		return -EBADMSG;
	case SMM_INVALID:
		return -EINVAL;
	case SMM_NOT_FOUND:
		return -ENOENT;
	case SMM_EXISTS:
		return -EEXIST;
	case SMM_BUSY:
		return -EBUSY;
	case SMM_NO_MEMORY:
		return -ENOMEM;
	case SMM_TOO_LARGE:
		return -E2BIG;
	case SMM_CORRUPT:
		return -EUCLEAN;
	case SMM_INTERRUPTED:
		return -EINTR;
	}
	return -EIO;
}

#endif
