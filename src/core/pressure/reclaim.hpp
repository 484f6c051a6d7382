// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/pressure/vm.hpp"

namespace smm {

// Pages are scanned in batches of this many. Linux: SWAP_CLUSTER_MAX.
inline constexpr Pages reclaim_batch = 32;

// One pass scans each list's length >> priority. Reclaim starts gently, and
// doubles its effort each time that was not enough. Linux: DEF_PRIORITY.
inline constexpr unsigned gentlest_priority = 12;

// Linux: the inputs in struct scan_control.
struct ReclaimGoal {
    Reclaimer who = Reclaimer::Direct;
    Pages pages = reclaim_batch;
    Order order{};
    ZoneType highest_zone = ZoneType::Movable;
    CpuId cpu{};
    bool may_write_files = true; // Linux: __GFP_FS
    bool may_swap = true;        // Linux: __GFP_IO
    bool may_unmap = true;
    bool may_shrink = true;
    bool may_compact = true;

    static ReclaimGoal for_request(const Request& request);
};

// One run of reclaim. Vm::lock must be held for each call.
//
// Linux: mm/vmscan.c.
class Reclaim {
public:
    Reclaim(Vm& vm, const ReclaimGoal& goal) : goal(goal), vm_(vm) {}

    // Linux: shrink_node().
    void shrink_node(const Node& node, unsigned priority);

    Pages reclaimed() const { return reclaimed_; }
    Pages scanned() const { return scanned_; }
    bool satisfied() const { return reclaimed_ >= goal.pages; }
    void announce_result() const;

    ReclaimGoal goal;

private:
    // Each kind's part of the scanning, out of 200.
    struct Shares {
        i64 anon;
        i64 file;
    };

    enum class Verdict : u8 { Evict, Keep, Activate };

    Shares shares_for(const Node& node) const;
    bool can_swap() const { return goal.may_swap && vm_.swap.free() > 0; }
    bool should_age(const Node& node, LruList active) const;
    void shrink_lists(const Node& node);
    void scan(const Node& node, LruList list, Pages pages);
    void deactivate(Page& page);
    void try_to_evict(Page& page);
    Verdict judge(Page& page) const;
    void shrink_slabs(const Node& node);
    bool compaction_needs_more(const Node& node) const;

    Vm& vm_;
    unsigned priority_ = gentlest_priority;
    Pages scanned_ = 0;
    Pages reclaimed_ = 0;
    Pages from_slabs_ = 0;
};

// A request reclaims for itself. False if it made no progress.
//
// Linux: try_to_free_pages().
bool direct_reclaim_locked(Vm& vm, const Request& request);

// With zone_reclaim_mode set, a request trims a node before it turns to the next.
// True if it freed anything.
//
// Linux: node_reclaim().
bool node_reclaim_locked(Vm& vm, const Node& node, const Request& request);

// Frees all that the shrinkers can. Linux: drop_slab().
void drop_slabs_locked(Vm& vm, CpuId cpu);

// What reclaim could free there at best. Linux: zone_reclaimable_pages().
Pages reclaimable_pages(const Vm& vm, const Zone& zone);

} // namespace smm
