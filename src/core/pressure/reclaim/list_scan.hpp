// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/pressure/reclaim/scan_plan.hpp"

namespace smm {

// Reclaim from the classic LRU of one node. Batches come off the old end of each
// list in turn. Active pages become inactive, and inactive ones are evicted.
//
//   [ active ] -- age --> [ inactive ] -- evict --> free
//        ^_______ in use ______|
class ListScan {
public:
    ListScan(Reclaim& reclaim, NodeState& node) : reclaim_(reclaim), vm_(reclaim.vm), node_(node) {}

    // Linux: shrink_lruvec().
    void run(ScanPlan& plan);

    // Keeps some anonymous pages inactive, so that if swapping starts, they have
    // had their chance to be used.
    void age_anon_in_advance();

private:
    struct Taken {
        Pages pages = 0;
        Pages looked_at = 0;
    };

    void scan(const ScanPlan& plan, LruList list, Pages pages);
    Taken take_oldest(LruList which, Pages wanted, List<Page>& batch);
    void age(PageKind kind, Pages pages);
    void evict(PageKind kind, Pages pages);

    Reclaim& reclaim_;
    Vm& vm_;
    NodeState& node_;
};

} // namespace smm
