// SPDX-License-Identifier: GPL-2.0
// Two measures of fragmentation, each in thousandths.
#pragma once

#include "core/page/free_area.hpp"

namespace smm {

// A zone's free blocks of each order: one row of buddyinfo.
class FreeBlocks {
public:
    FreeBlocks() = default;
    explicit FreeBlocks(const FreeAreas& areas)
    {
        for (Order order; order <= order_limit; order = order.above())
            (*this)[order] = areas.blocks(order);
    }

    Pages& operator[](Order order) { return counts_[order.value]; }

    // The share of free memory that is in blocks too small for `order`.
    //
    // Linux: unusable_free_index().
    i64 unusable_index(Order order) const
    {
        const Pages free = pages_from({});
        return free == 0 ? 1000 : (free - pages_from(order)) * 1000 / free;
    }

    // Why a request of `order` would fail: near 0 for lack of memory, near 1000
    // for fragmentation. -1000 if there is a block for it.
    //
    // Linux: fragmentation_index().
    i64 extfrag_index(Order order) const
    {
        Pages blocks = 0;
        for (const Pages count : counts_)
            blocks += count;
        if (blocks == 0)
            return 0;
        if (pages_from(order) > 0)
            return -1000;
        return 1000 - (1000 + pages_from({}) * 1000 / order.pages()) / blocks;
    }

private:
    Pages pages_from(Order smallest) const
    {
        Pages pages = 0;
        for (Order order = smallest; order <= order_limit; order = order.above())
            pages += counts_[order.value] * order.pages();
        return pages;
    }

    std::array<Pages, order_count> counts_{};
};

} // namespace smm
