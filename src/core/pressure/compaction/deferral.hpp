// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/base/math.hpp"
#include "core/page/geometry.hpp"

namespace smm {

// Keeps a zone from being compacted over and over in vain. Each failure doubles
// the number of attempts that are skipped, up to 64.
//
// Linux: compaction_deferred(), defer_compaction(), compaction_defer_reset().
class Deferral {
public:
    // Counts one attempt, and says whether to skip it.
    bool skips(Order order)
    {
        if (order < failed_from_)
            return false;
        attempts_ = min(attempts_ + 1, wait_);
        return attempts_ < wait_;
    }

    // Then the hints are likely to be stale. Linux: compaction_restarting().
    bool has_waited_longest(Order order) const
    {
        return order >= failed_from_ && attempts_ == longest_wait;
    }

    void note_failure(Order order)
    {
        attempts_ = 0;
        wait_ = min(2 * wait_, longest_wait);
        failed_from_ = min(failed_from_, order);
    }

    // Compaction made a block.
    void note_block(Order order) { failed_from_ = max(failed_from_, order.above()); }

    // And the request got it.
    void note_allocation(Order order)
    {
        note_block(order);
        attempts_ = 0;
        wait_ = 1;
    }

private:
    static constexpr unsigned longest_wait = 64;

    Order failed_from_;
    unsigned attempts_ = 0;
    unsigned wait_ = 1;
};

} // namespace smm
