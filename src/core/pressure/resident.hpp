// SPDX-License-Identifier: GPL-2.0
// The life of one page of a mapping: it is read in, used, and then evicted,
// migrated or discarded. Each step keeps the page, its entry, the LRU and the
// counters in agreement.
#pragma once

#include "core/pressure/vm.hpp"

namespace smm {

// Fills a newly allocated page from wherever the entry's data is.
void page_in_locked(Vm& vm, Mapping& mapping, u32 index, Page& page);

// Notes a use. Linux: the page table's accessed bit, or folio_mark_accessed().
void mark_accessed_locked(Vm& vm, Page& page);

// A file's block must be reserved on its disk.
void mark_dirty_locked(Vm& vm, Page& page);

// Moves the page to the front of the list that its flags name once `flag` is changed.
void relist_locked(Vm& vm, Page& page, PageFlag flag, bool value);

// Brings mapcount, mlock and pin in line with the page's mapping.
void refresh_locked(Vm& vm, Page& page);

// Whether somebody besides its mapping holds it, and so relies on its address.
inline bool is_pinned(const Page& page)
{
    return page.refcount.get() > 1;
}

// For these, the page must be locked. The last two leave it free and unlocked.
void write_back_locked(Vm& vm, Page& page);
void evict_locked(Vm& vm, Page& page, CpuId cpu); // anonymous: swap must have room
void migrate_locked(Vm& vm, Page& from, Page& to);

// Throws an entry's data away, wherever it is.
void discard_locked(Vm& vm, Mapping& mapping, u32 index, CpuId cpu);

} // namespace smm
