// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/pressure/vm.hpp"

namespace smm {

// Pages are scanned in batches of this many. Linux: SWAP_CLUSTER_MAX.
inline constexpr Pages reclaim_batch = 32;

// One pass scans each list's length >> priority. Reclaim starts gently, and
// doubles its effort each time that was not enough. Linux: DEF_PRIORITY.
inline constexpr int gentlest_priority = 12;

// Linux: the inputs in struct scan_control.
struct ReclaimGoal {
    Reclaimer who = Reclaimer::Direct;
    Pages pages = reclaim_batch;
    Order order{};
    ZoneType highest_zone = ZoneType::Movable;
    CpuId cpu{};
    Gfp gfp = gfp_kernel;
    bool may_write = true; // to swap or to files
    bool may_swap = true;  // or even look at anonymous pages
    bool may_unmap = true;

    static ReclaimGoal for_request(const Request& request)
    {
        return {.order = request.order,
                .highest_zone = highest_zone_for(request.gfp),
                .cpu = request.cpu,
                .gfp = request.gfp};
    }
};

// One run of reclaim: what it is after, and how far it has come. A call that takes one
// with a node expects that node to be held.
//
// Linux: struct scan_control.
struct Reclaim {
    bool is_kswapd() const { return goal.who == Reclaimer::Kswapd; }
    bool satisfied() const { return reclaimed >= goal.pages; }
    bool can_swap() const { return goal.may_swap && vm.swap.free() > 0; }

    void count(VmEvent event, i64 delta = 1) const
    {
        vm.counters.add(vm.pages.node_of(goal.cpu), event, delta);
    }

    // Between batches, when no page is isolated. False if the caller is being killed.
    bool pause(const Node& node) const
    {
        vm.lock.pause(node.id);
        return smm_host_yield();
    }

    void count_scanned(PageKind kind, Pages pages) const
    {
        count(is_kswapd() ? VmEvent::ScanKswapd : VmEvent::ScanDirect, pages);
        count(kind == PageKind::Anon ? VmEvent::ScanAnon : VmEvent::ScanFile, pages);
    }

    void announce_result() const
    {
        vm.events.emit<event::ReclaimFinished>(goal.who, scanned, reclaimed, from_slabs,
                                               static_cast<unsigned>(max(priority, 0)));
    }

    Vm& vm;
    ReclaimGoal goal;
    int priority = gentlest_priority;

    Pages scanned = 0;
    Pages reclaimed = 0;
    Pages from_slabs = 0; // part of what was reclaimed

    // In this pass over one node.
    Pages file_pages_taken = 0;
    Pages found_dirty = 0;

    // Two shortcuts of the classic LRU can fail. They are then noted, and overruled
    // in one more sweep.
    bool spared_active_list = false;
    bool must_age = false;
    bool idle_cache_failed = false;
    bool must_weigh_anon = false;
};

} // namespace smm
