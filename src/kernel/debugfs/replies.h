/* SPDX-License-Identifier: GPL-2.0 */
/* Text that waits to be read from ctl. The caller serialises access. */
#ifndef SHADOWMM_REPLIES_H
#define SHADOWMM_REPLIES_H

#include <linux/list.h>
#include <linux/types.h>

struct smm_replies {
	struct list_head chunks;
	size_t pending;
	/*
	 * The host had no memory for some text. Nothing more is added until
	 * the reader has come to the gap and been told of it.
	 */
	bool lost;
	size_t notice_read;
};

void smm_replies_add(struct smm_replies *replies, const char *text, size_t length);
/* Moves the oldest text to user space. */
ssize_t smm_replies_read(struct smm_replies *replies, char __user *to, size_t room);
void smm_replies_discard(struct smm_replies *replies);

#endif
