// SPDX-License-Identifier: GPL-2.0
// Reclaim on behalf of one request.
#include "core/pressure/compaction.hpp"
#include "core/pressure/reclaim.hpp"

namespace smm {
namespace {

// The bits of zone_reclaim_mode beyond "on".
constexpr i64 node_reclaim_writes = 2;
constexpr i64 node_reclaim_unmaps = 4;
constexpr unsigned node_reclaim_priority = 4;

// A costly request has nothing to gain from reclaim in such a zone.
//
// Linux: compaction_ready().
bool ready_for_compaction(const Vm& vm, const Zone& zone, const ReclaimGoal& goal)
{
    if (goal.order <= costly_order || !goal.may_compact)
        return false;
    const Demand block{.order = goal.order, .highest_zone = goal.highest_zone};
    const Demand page{.highest_zone = goal.highest_zone};
    const Pages roomy = zone.watermark(Mark::High) + room_to_compact(goal.order);
    return zone.check(block, Mark::Min).passed() ||
           (worth_compacting(vm, zone, block) && zone.check_against(page, roomy).passed());
}

bool has_cache_to_spare(const Vm& vm, const Node& node, const ReclaimGoal& goal)
{
    Pages managed = 0;
    for (const Zone* zone : node.zones)
        managed += zone->managed();
    const Pages cache = node_stat(node, ZoneStat::FilePages) -
                        (goal.may_unmap ? 0 : node_stat(node, ZoneStat::Mapped)) -
                        (goal.may_write_files ? 0 : node_stat(node, ZoneStat::Dirty));
    return cache > managed * vm.tunables.min_unmapped_ratio.get() / 100 ||
           node_stat(node, ZoneStat::SlabReclaimable) >
               managed * vm.tunables.min_slab_ratio.get() / 100;
}

} // namespace

ReclaimGoal ReclaimGoal::for_request(const Request& request)
{
    const bool io = request.gfp.has(GfpFlag::Io);
    const bool fs = request.gfp.has(GfpFlag::Fs);
    return {.order = request.order,
            .highest_zone = highest_zone_for(request.gfp),
            .cpu = request.cpu,
            .may_write_files = fs,
            .may_swap = io,
            .may_shrink = fs,
            .may_compact = io};
}

bool direct_reclaim_locked(Vm& vm, const Request& request)
{
    Reclaim reclaim(vm, ReclaimGoal::for_request(request));
    vm.counters.add(VmEvent(size_t(VmEvent::StallDma) + index_of(reclaim.goal.highest_zone)));

    bool can_compact = false;
    for (unsigned priority = gentlest_priority + 1;
         priority-- > 0 && !reclaim.satisfied() && !can_compact;) {
        NodeMask shrunk;
        for (const Zone& zone : vm.pages.zones_for(request)) {
            if (ready_for_compaction(vm, zone, reclaim.goal)) {
                can_compact = true;
            } else if (!shrunk.has(zone.node())) {
                shrunk.add(zone.node());
                reclaim.shrink_node(vm.pages.node(zone.node()), priority);
            }
        }
    }
    reclaim.announce_result();
    return reclaim.reclaimed() > 0 || can_compact;
}

bool node_reclaim_locked(Vm& vm, const Node& node, const Request& request)
{
    const i64 mode = vm.pages.tunables().zone_reclaim_mode.get();
    const bool may_write = (mode & node_reclaim_writes) != 0;
    Reclaim reclaim(vm, ReclaimGoal::for_request(request));
    reclaim.goal.who = Reclaimer::Node;
    reclaim.goal.pages = max(request.order.pages(), reclaim_batch);
    reclaim.goal.may_write_files &= may_write;
    reclaim.goal.may_swap &= may_write;
    reclaim.goal.may_unmap = (mode & node_reclaim_unmaps) != 0;
    if (!has_cache_to_spare(vm, node, reclaim.goal))
        return false;

    const auto enough = [&] { return reclaim.reclaimed() >= request.order.pages(); };
    for (unsigned priority = node_reclaim_priority + 1; priority-- > 0 && !enough();)
        reclaim.shrink_node(node, priority);
    reclaim.announce_result();
    vm.counters.add(enough() ? VmEvent::NodeReclaimSuccess : VmEvent::NodeReclaimFailed);
    return reclaim.reclaimed() > 0;
}

void drop_slabs_locked(Vm& vm, CpuId cpu)
{
    vm.counters.add(VmEvent::DropSlab);
    for (Shrinker& shrinker : vm.shrinkers) {
        for (const Node* node : vm.pages.nodes())
            vm.counters.add(VmEvent::SlabsScanned,
                            shrinker.scan(node->id, shrinker.count(node->id), cpu));
    }
}

// With nothing on the LRU, Linux counts the free pages instead, so that such a
// zone is not written off.
Pages reclaimable_pages(const Vm& vm, const Zone& zone)
{
    const Counters<ZoneStat>& stats = zone.stats();
    Pages pages = stats[ZoneStat::InactiveFile] + stats[ZoneStat::ActiveFile];
    if (vm.swap.free() > 0)
        pages += stats[ZoneStat::InactiveAnon] + stats[ZoneStat::ActiveAnon];
    return pages > 0 ? pages : zone.free_pages();
}

} // namespace smm
