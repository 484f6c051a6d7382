// SPDX-License-Identifier: GPL-2.0
#include "pressure.h"

static struct mapping mappings[VERIFY_MAX_MAPPINGS];
static LIST_HEAD(by_age);

struct folio *mapping_alloc_folio(const struct mapping *mapping)
{
	return __folio_alloc(step_gfp(&mapping->request), 0, mapping->request.node, &quiet_nodes);
}

static int sweep(struct mapping *mapping, u32 first, u32 pages, bool write,
		 struct verify_answer *answer)
{
	for (; answer->pages < pages; answer->pages++) {
		u32 index = first + answer->pages;
		enum presence presence = mapping->kind->use(mapping, index, write);
		int err;

		/*
		 * Every use leaves this CPU's batch empty, so only the first can find
		 * other pages in it.
		 */
		if (presence == PAGE_PRESENT && answer->pages == answer->holes)
			batches_drain();
		answer->holes += presence == PAGE_HOLE;
		if (presence != PAGE_ABSENT)
			continue;

		if (pressure_would_throttle(&mapping->request)) {
			answer->outcome = VERIFY_HELD_BACK;
			return 0;
		}
		err = mapping->kind->fault(mapping, index, write);
		if (err) {
			answer->outcome = VERIFY_NO_MEMORY;
			return err == -ENOMEM ? 0 : err;
		}
		answer->faults++;
	}
	return 0;
}

static void destroy(struct mapping *mapping)
{
	mapping->kind->empty(mapping);
	if (mapping->kind->destroy)
		mapping->kind->destroy(mapping);
	list_del(&mapping->link);
	mapping->kind = NULL;
}

/* One that is held back ends where it got to. */
static int create(struct mapping *mapping, const struct mapping_kind *kind,
		  const struct verify_step *step, struct verify_answer *answer)
{
	int err;

	if (mapping->kind || !step_is_valid_request(step) || !step->pages ||
	    step->pages > VERIFY_MAX_MAPPED)
		return -EINVAL;

	*mapping = (struct mapping){ .request = *step, .pages = step->pages };
	err = kind->create(mapping);
	if (err)
		return err;
	mapping->kind = kind;
	list_add_tail(&mapping->link, &by_age);

	err = sweep(mapping, 0, step->pages, kind == &anon_kind, answer);
	if (err || answer->outcome == VERIFY_NO_MEMORY || !answer->pages) {
		destroy(mapping);
		return err;
	}
	mapping->pages = answer->pages;
	return mapping->pages < step->pages && kind->shorten ? kind->shorten(mapping) : 0;
}

static int use(struct mapping *mapping, const struct verify_step *step,
	       struct verify_answer *answer)
{
	bool write = step->op == VERIFY_WRITE;

	if (mapping->killed || (write && mapping->kind != &anon_kind) ||
	    (u64)step->first + step->pages > mapping->pages)
		return -EINVAL;
	return sweep(mapping, step->first, step->pages, write, answer);
}

int mapping_step_run(const struct verify_step *step, struct verify_answer *answer)
{
	struct mapping *mapping;

	if (step->handle >= VERIFY_MAX_MAPPINGS)
		return -EINVAL;
	mapping = &mappings[step->handle];
	if (step->op == VERIFY_MAP_FILE || step->op == VERIFY_MAP_ANON)
		return create(mapping, step->op == VERIFY_MAP_FILE ? &file_kind : &anon_kind, step,
			      answer);
	if (!mapping->kind)
		return -EINVAL;

	switch (step->op) {
	case VERIFY_READ:
	case VERIFY_WRITE:
		return use(mapping, step, answer);
	case VERIFY_THIN:
		if (mapping->kind != &file_kind || step->value < 2)
			return -EINVAL;
		answer->pages = file_thin(mapping, step->value);
		return 0;
	case VERIFY_CENSUS:
		mapping->kind->census(mapping, answer);
		answer->outcome = mapping->killed ? VERIFY_KILLED : VERIFY_DONE;
		return 0;
	case VERIFY_UNMAP:
		destroy(mapping);
		return 0;
	}
	return -EINVAL;
}

static bool belongs_to(const struct mapping *mapping, u32 process)
{
	return mapping->kind == &anon_kind && !mapping->killed &&
	       mapping->request.process == process;
}

/* Resident or swapped, which every page is once its mapping has been made. */
unsigned long process_mapped_pages(u32 process)
{
	struct mapping *mapping;
	unsigned long pages = 0;

	list_for_each_entry(mapping, &by_age, link)
		pages += belongs_to(mapping, process) ? mapping->pages : 0;
	return pages;
}

void process_lose_mappings(u32 process)
{
	struct mapping *mapping;

	list_for_each_entry(mapping, &by_age, link) {
		if (belongs_to(mapping, process)) {
			mapping->kind->empty(mapping);
			mapping->killed = true;
		}
	}
}

void mappings_exit(void)
{
	while (!list_empty(&by_age))
		destroy(list_first_entry(&by_age, struct mapping, link));
}
