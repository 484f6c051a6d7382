// SPDX-License-Identifier: GPL-2.0
#include <linux/minmax.h>
#include <linux/sched.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/uaccess.h>

#include "kernel/debugfs/replies.h"
#include "kernel/host/headroom.h"

struct chunk {
	struct list_head link;
	size_t read;
	size_t written;
	char text[];
};

#define CHUNK_TEXT (SZ_4K - sizeof(struct chunk))

static struct chunk *chunk_with_room(struct smm_replies *replies)
{
	struct chunk *chunk;

	if (!list_empty(&replies->chunks)) {
		chunk = list_last_entry(&replies->chunks, struct chunk, link);
		if (chunk->written < CHUNK_TEXT)
			return chunk;
	}

	if (!smm_host_can_spare(SZ_4K))
		return NULL;
	chunk = kzalloc(struct_size(chunk, text, CHUNK_TEXT), SMM_GFP);
	if (chunk)
		list_add_tail(&chunk->link, &replies->chunks);
	return chunk;
}

static void drop_chunk(struct chunk *chunk)
{
	list_del(&chunk->link);
	kfree(chunk);
	cond_resched();
}

void smm_replies_add(struct smm_replies *replies, const char *text, size_t length)
{
	while (length && !replies->lost) {
		struct chunk *chunk = chunk_with_room(replies);
		size_t part;

		if (!chunk) {
			replies->lost = true;
			return;
		}
		part = min(length, CHUNK_TEXT - chunk->written);
		memcpy(chunk->text + chunk->written, text, part);
		chunk->written += part;
		replies->pending += part;
		text += part;
		length -= part;
	}
}

static ssize_t read_loss_notice(struct smm_replies *replies, char __user *to, size_t room)
{
	static const char notice[] =
		"\nerror - the host had no memory for the rest of this reply\n";
	size_t part = min(room, strlen(notice) - replies->notice_read);

	if (copy_to_user(to, notice + replies->notice_read, part))
		return -EFAULT;

	replies->notice_read += part;
	if (replies->notice_read == strlen(notice)) {
		replies->notice_read = 0;
		replies->lost = false;
	}
	return part;
}

ssize_t smm_replies_read(struct smm_replies *replies, char __user *to, size_t room)
{
	ssize_t done = 0;

	if (!replies->pending && replies->lost)
		return read_loss_notice(replies, to, room);

	while (replies->pending && done < room) {
		struct chunk *chunk = list_first_entry(&replies->chunks, struct chunk, link);
		size_t part = min_t(size_t, room - done, chunk->written - chunk->read);

		if (copy_to_user(to + done, chunk->text + chunk->read, part))
			return done ?: -EFAULT;

		done += part;
		replies->pending -= part;
		chunk->read += part;
		if (chunk->read == chunk->written)
			drop_chunk(chunk);
	}
	return done;
}

void smm_replies_discard(struct smm_replies *replies)
{
	struct chunk *chunk, *next;

	list_for_each_entry_safe(chunk, next, &replies->chunks, link)
		drop_chunk(chunk);
	replies->pending = 0;
}
