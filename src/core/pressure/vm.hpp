// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/page/page_allocator.hpp"
#include "core/pressure/deferral.hpp"
#include "core/pressure/events.hpp"
#include "core/pressure/lru.hpp"
#include "core/pressure/mapping.hpp"
#include "core/pressure/page_lock.hpp"
#include "core/pressure/report_log.hpp"
#include "core/pressure/shrinker.hpp"
#include "core/pressure/vm_events.hpp"

namespace smm {

// Named as under /proc/sys/vm.
struct PressureTunables {
    Relaxed<i64> swappiness = 60;         // anonymous pages' share of reclaim, out of 200
    Relaxed<i64> extfrag_threshold = 500; // see FreeBlocks::extfrag_index()
    Relaxed<i64> min_unmapped_ratio = 1;  // percent of a node that node reclaim leaves as cache
    Relaxed<i64> min_slab_ratio = 5;      // and as slabs
    Relaxed<i64> drop_caches;             // these two are triggers
    Relaxed<i64> compact_memory;
};

// The task that is running a console command. Its reports go to its reply too,
// and it never waits for ever, since nobody else could use the console meanwhile.
class Attendant {
public:
    void arrive(Writer& reports)
    {
        reports_ = &reports;
        gave_up.reset();
        task_.set(smm_host_task());
    }

    void leave() { task_.set(nullptr); }

    bool is_calling() const
    {
        const void* task = task_.get();
        return task != nullptr && task == smm_host_task();
    }

    // These are for the attendant itself.
    Writer& reports() const { return *reports_; }
    std::optional<GaveUp> gave_up;

private:
    Relaxed<const void*> task_;
    Writer* reports_ = nullptr;
};

struct NodeState {
    // Linux: MAX_RECLAIM_RETRIES.
    static constexpr unsigned most_kswapd_failures = 16;

    void note_kswapd_failure_locked() { hopeless.set(++kswapd_failures >= most_kswapd_failures); }

    void renew_hope_locked()
    {
        kswapd_failures = 0;
        hopeless.set(false);
    }

    Lru lru;
    unsigned kswapd_failures = 0; // runs in a row that freed nothing

    // After too many of those, kswapd rests until somebody's reclaim succeeds.
    Relaxed<bool> hopeless;
};

// Where compaction of a zone goes on next time.
struct CompactionState {
    Deferral deferral;
    std::optional<PfnRange> unscanned;
};

// All that reclaim, compaction and the OOM killer work on. One mutex guards it,
// where Linux has many locks: only callers that may sleep ever come here. In
// this layer, a function whose name ends in `_locked` expects that mutex held.
// Whoever holds it must not allocate with __GFP_DIRECT_RECLAIM.
struct Vm : Pinned {
    static constexpr size_t max_mappings = 0xffff;

    explicit Vm(PageAllocator& page_allocator) : pages(page_allocator) {}

    Result<> init()
    {
        TRY(lock.init());
        TRY(page_locks.init());
        compaction = TRY(Vector<CompactionState>::filled(pages.zones().size()));
        return {};
    }

    NodeState& node(NodeId id) { return nodes[id.value]; }
    Lru& lru_of(const Page& page) { return node(pages.zone_of(page).node()).lru; }
    Mapping& mapping_of(const Page& page) const { return *mappings[ReverseMap::of(page).mapping]; }
    std::byte* data_of(const Page& page) const { return pages.memmap().address_of(page); }

    // These need no lock.
    PageAllocator& pages;
    PressureTunables tunables;
    PressureEvents events;
    Counters<VmEvent> counters;
    Attendant attendant;
    PageLocks page_locks;
    ReportLog report_log;
    Relaxed<u64> processes_ended; // written under the lock

    Mutex lock;
    std::array<NodeState, max_nodes> nodes;
    Vector<CompactionState> compaction; // by ZoneId
    Vector<Owned<Mapping>> mappings;    // by id, with gaps
    size_t first_gap = 0;               // there is none before this
    u32 mappings_made = 0;
    Processes processes;
    Swap swap;
    List<Shrinker> shrinkers;
};

// The sum of one statistic over a node's zones, up to `highest`.
inline Pages node_stat(const Node& node, ZoneStat item, ZoneType highest = ZoneType::Movable)
{
    Pages sum = 0;
    for (const Zone* zone : node.zones)
        sum += zone->type() <= highest ? zone->stats()[item] : 0;
    return sum;
}

} // namespace smm
