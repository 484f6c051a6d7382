// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/pressure/reclaim/goal.hpp"

namespace smm {

struct EvictionTally {
    Pages freed = 0;
    Pages written = 0;
    Pages dirty = 0; // page cache that the flusher has yet to write
};

// Evicts what it can of a batch of isolated pages, in order. Both LRUs end here.
// The rest stay in `batch`, and have Active set if they should go back as young.
//
// Linux: shrink_folio_list().
EvictionTally evict_batch(Reclaim& reclaim, PageKind kind, List<Page>& batch);

} // namespace smm
