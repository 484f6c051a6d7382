// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/pressure/lru/lists.hpp"

namespace smm {

// What reclaiming each kind has lately cost. The dearer kind is scanned less.
//
//   a page written, or read back   32
//   a page scanned in vain          1
//
// Linux: lruvec->anon_cost and file_cost, lru_note_cost().
class ReclaimCosts {
public:
    // What swappiness is a part of.
    static constexpr i64 whole = 200;

    void note(const Node& node, PageKind kind, Pages transferred, Pages scanned_in_vain)
    {
        constexpr i64 transfer_cost = 32;
        costs_[kind] += transferred * transfer_cost + scanned_in_vain;

        // Old costs fade, and a large node remembers for longer.
        const Pages memory = pages_of(node, PageKind::Anon) + pages_of(node, PageKind::File);
        if (costs_.anon + costs_.file > memory / 4)
            costs_ = {costs_.anon / 2, costs_.file / 2};
    }

    // Each kind's part of the scanning. Both bear the common cost too, so that
    // neither can seem more than twice as dear as the other.
    PerKind<i64> shares(i64 swappiness) const
    {
        const i64 common = costs_.anon + costs_.file;
        const auto share = [&](i64 preference, i64 own) {
            return preference * (3 * common + 1) / (common + own + 1);
        };
        return {share(swappiness, costs_.anon), share(whole - swappiness, costs_.file)};
    }

private:
    PerKind<i64> costs_;
};

} // namespace smm
