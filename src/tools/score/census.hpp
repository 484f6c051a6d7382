// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/page/page_allocator.hpp"

namespace smm::tools {

// What lies in a machine's pageblocks. A page on a per-CPU list counts as free.
struct Census {
    static Census of(const PageAllocator& pages);

    // The share of free memory that is not in empty pageblocks.
    i64 fragmentation_percent() const { return possible > 0 ? 100 - 100 * empty / possible : 0; }

    i64 empty = 0;
    i64 possible = 0; // that would be empty, if all pages in use were packed together
    Pages copies = 0; // the fewest that would pack them
    i64 mixed = 0;    // with both movable pages and others
};

} // namespace smm::tools
