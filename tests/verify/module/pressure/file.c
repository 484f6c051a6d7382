// SPDX-License-Identifier: GPL-2.0
/* Page cache that is clean and unmapped, and that is read without any I/O. */
#include "pressure.h"

#include <linux/fs_context.h>
#include <linux/mount.h>
#include <linux/pagemap.h>
#include <linux/pseudo_fs.h>
#include <linux/swap.h>

static struct vfsmount *mount;

static const struct address_space_operations operations = {
	.migrate_folio = filemap_migrate_folio,
};

static int create(struct mapping *file)
{
	file->holes = bitmap_zalloc(file->pages, GFP_KERNEL);
	file->inode = file->holes ? new_inode(mount->mnt_sb) : NULL;
	if (!file->inode) {
		bitmap_free(file->holes);
		return -ENOMEM;
	}
	file->inode->i_mapping->a_ops = &operations;
	i_size_write(file->inode, (loff_t)file->pages << PAGE_SHIFT);
	return 0;
}

/* It takes no reference, as nothing can evict the page during a step that does not allocate. */
static struct folio *resident(struct mapping *file, u32 index)
{
	void *entry = xa_load(&file->inode->i_mapping->i_pages, index);

	return xa_is_value(entry) ? NULL : entry;
}

static enum presence use(struct mapping *file, u32 index, bool write)
{
	struct folio *folio;
	int references;

	if (test_bit(index, file->holes))
		return PAGE_HOLE;
	folio = resident(file, index);
	if (!folio)
		return PAGE_ABSENT;

	/* A per-CPU batch holds a reference. Most reads put the page in none. */
	references = folio_ref_count(folio);
	folio_mark_accessed(folio);
	if (folio_ref_count(folio) != references)
		batches_drain();
	return PAGE_PRESENT;
}

static int fault(struct mapping *file, u32 index, bool write)
{
	struct folio *folio = mapping_alloc_folio(file);
	int err;

	if (!folio)
		return -ENOMEM;
	err = filemap_add_folio(file->inode->i_mapping, folio, index, GFP_KERNEL);
	if (!err) {
		folio_end_read(folio, true);
		folio_mark_accessed(folio);
		batches_drain();
	}
	folio_put(folio);
	return err ? -EIO : 0;
}

static void census(struct mapping *file, struct verify_answer *answer)
{
	answer->pages = file->inode->i_mapping->nrpages;
}

static void punch(struct mapping *file, u32 index)
{
	loff_t start = (loff_t)index << PAGE_SHIFT;

	truncate_inode_pages_range(file->inode->i_mapping, start, start + PAGE_SIZE - 1);
	__set_bit(index, file->holes);
}

u32 file_thin(struct mapping *file, u32 every)
{
	u32 index, freed = 0;

	for (index = 0; index < file->pages; index++) {
		struct folio *folio = resident(file, index);

		if (folio && folio_pfn(folio) % every == every - 1) {
			batches_release(folio);
			punch(file, index);
			freed++;
		}
	}
	return freed;
}

static void empty(struct mapping *file)
{
	file_thin(file, 1);
}

/* What is left of the evicted pages goes with the inode. */
static void destroy(struct mapping *file)
{
	iput(file->inode);
	bitmap_free(file->holes);
}

const struct mapping_kind file_kind = {
	.create = create,
	.use = use,
	.fault = fault,
	.census = census,
	.empty = empty,
	.destroy = destroy,
};

static int init_context(struct fs_context *context)
{
	return init_pseudo(context, 0x736d6d76) ? 0 : -ENOMEM;
}

/* With an owner, the mount would keep the module loaded for ever. */
static struct file_system_type file_system = {
	.name = KBUILD_MODNAME,
	.init_fs_context = init_context,
	.kill_sb = kill_anon_super,
};

int file_system_init(void)
{
	struct vfsmount *made;

	made = kern_mount(&file_system);
	if (IS_ERR(made))
		return PTR_ERR(made);
	mount = made;
	return 0;
}

void file_system_exit(void)
{
	kern_unmount(mount);
	rcu_barrier();
}
