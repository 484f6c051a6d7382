// SPDX-License-Identifier: GPL-2.0
// Telling a new working set from data that is used only once.
//
// A page needs a second use while it is on the inactive list. If a program loops
// over more than that list holds, each page is gone before its second use, and
// an idle active list keeps its place for ever.
//
// So each node has a clock, which ticks when a page leaves the inactive list. An
// evicted page notes the time. If it is faulted in again, a refault, the ticks
// since then are how many more places it would have needed:
//
//   |<-- refault distance -->|[   inactive   ][     active     ]
//   ^ here it is used again   ^ here it was evicted
//
// If the other lists could have given it those places, it starts out active,
// and competes with what is there.
//
// Linux: mm/workingset.c.
#pragma once

#include "core/pressure/vm.hpp"

namespace smm {

// Linux: workingset_eviction().
ShadowEntry note_eviction_locked(Vm& vm, const Page& page);

// For a page that is about to join the LRU. Linux: workingset_refault().
void note_refault_locked(Vm& vm, Page& page, ShadowEntry shadow);

} // namespace smm
