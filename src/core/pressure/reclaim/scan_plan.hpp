// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/pressure/reclaim/goal.hpp"

namespace smm {

// How much of each classic list one pass scans. The plain rule is each list's
// length >> priority. This class decides the two things that bend it: how the
// work is shared between the kinds, and whether the active lists age at all.
//
// Linux: prepare_scan_control(), get_scan_count().
class ScanPlan {
public:
    ScanPlan(const Reclaim& reclaim, const NodeState& node);

    Balance balance() const { return balance_; }
    bool ages(PageKind kind) const { return ages_[kind]; }
    bool has_idle_cache() const { return has_idle_cache_; }

    Pages left(LruList list) const { return left_[static_cast<size_t>(list)]; }
    Pages left(PageKind kind) const { return left(inactive_list(kind)) + left(active_list(kind)); }

    // Active anonymous pages are not worth a round of their own.
    bool has_work() const { return left(PageKind::File) > 0 || left(LruList::InactiveAnon) > 0; }

    // Takes the next batch off a list's quota.
    Pages next_batch(LruList list);

    // Enough has been freed, but stopping now would let the longer kind off lightly.
    // So the shorter stops, and the longer goes on until it has done as large a part.
    //
    //   anon [####......]      ->   [####]
    //   file [####................] [########]
    void wind_down();

private:
    Balance choose_balance(const Reclaim& reclaim, const Node& node) const;
    PerKind<i64> shares(const Reclaim& reclaim, const NodeState& node) const;

    PerKind<bool> ages_;
    bool has_idle_cache_;
    Balance balance_;
    std::array<Pages, evictable_lists.size()> quotas_{};
    std::array<Pages, evictable_lists.size()> left_{};
};

// The inactive list must be long enough for a page to get its second use. A large
// node needs less of itself for that.
//
// Linux: inactive_is_low().
bool inactive_is_short(const Node& node, PageKind kind);

} // namespace smm
