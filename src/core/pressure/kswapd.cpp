// SPDX-License-Identifier: GPL-2.0
#include "core/pressure/kswapd.hpp"

#include "core/pressure/compaction.hpp"
#include "core/pressure/reclaim.hpp"

namespace smm {
namespace {

Demand demand_for(Need need)
{
    return {.order = need.order, .highest_zone = need.highest_zone, .terms = {Mark::Min}};
}

template <typename Visit>
void for_each_zone(const Node& node, Need need, Visit visit)
{
    for (Zone* zone : node.zones) {
        if (zone->type() <= need.highest_zone && zone->managed() > 0)
            visit(*zone);
    }
}

// kswapd frees into the per-CPU lists of one of the node's CPUs, if it has any.
CpuId home_cpu(const PageAllocator& pages, NodeId node)
{
    for (CpuId cpu; cpu.value < pages.cpus(); ++cpu.value) {
        if (pages.node_of(cpu) == node)
            return cpu;
    }
    return {};
}

// It takes Vm::lock for one pass at a time, so that faults go on meanwhile.
class Kswapd {
public:
    Kswapd(Vm& vm, const Node& node, Need need)
        : vm_(vm), node_(node), need_(need), reclaim_(vm, {.who = Reclaimer::Kswapd,
                                                           .order = need.order,
                                                           .highest_zone = need.highest_zone,
                                                           .cpu = home_cpu(vm.pages, node.id)})
    {}

    void run()
    {
        const Pages boost = boost_of(node_, need_);
        vm_.counters.add(VmEvent::KswapdRun);
        vm_.events.emit(event::KswapdStarted{node_.id, need_.order, boost});

        for_each_zone(node_, need_, [](Zone& zone) { zone.set(ZoneFlag::Reclaiming); });
        if (is_balanced(node_, need_))
            trim_cache(boost);
        else
            balance();
        for_each_zone(node_, need_, [](Zone& zone) {
            zone.clear(ZoneFlag::Reclaiming);
            zone.end_boost();
        });

        reclaim_.announce_result();
        vm_.events.emit(event::KswapdFinished{node_.id, is_balanced(node_, need_)});
    }

private:
    void balance()
    {
        Pages high_marks = 0;
        for_each_zone(node_, need_, [&](const Zone& zone) {
            high_marks += max(zone.watermark(Mark::High), reclaim_batch);
        });

        // A first sweep may do no more than use up second chances.
        constexpr unsigned sweeps = 3;
        for (unsigned sweep = 0; sweep < sweeps && reclaim_.reclaimed() == 0; ++sweep) {
            for (unsigned priority = gentlest_priority + 1; priority-- > 0;) {
                while (!is_balanced(node_, need_) && pass(priority, high_marks) >= high_marks)
                    continue;
            }
        }
        if (reclaim_.reclaimed() == 0 && !is_balanced(node_, need_)) {
            const MutexGuard guard(vm_.lock);
            vm_.node(node_.id).note_kswapd_failure_locked();
        }
    }

    // A boost is no emergency, so this starts no I/O and does not dig deep.
    void trim_cache(Pages boost)
    {
        reclaim_.goal.may_write_files = reclaim_.goal.may_swap = false;
        for (unsigned priority = gentlest_priority; reclaim_.reclaimed() < boost;) {
            if (pass(priority, boost - reclaim_.reclaimed()) == 0)
                break;
            priority = max(priority - 1, gentlest_priority - 2);
        }
    }

    // Says how many pages it freed. Linux: kswapd_shrink_node().
    Pages pass(unsigned priority, Pages wanted)
    {
        const MutexGuard guard(vm_.lock);
        const Pages before = reclaim_.reclaimed();
        reclaim_.goal.pages = before + wanted;
        reclaim_.shrink_node(node_, priority);

        // From here, joining the free pages into a block is kcompactd's job.
        if (reclaim_.reclaimed() >= room_to_compact(need_.order))
            reclaim_.goal.order = need_.order = {};
        return reclaim_.reclaimed() - before;
    }

    Vm& vm_;
    const Node& node_;
    Need need_;
    Reclaim reclaim_;
};

} // namespace

bool is_balanced(const Node& node, Need need)
{
    bool has_zones = false;
    bool balanced = false;
    for_each_zone(node, need, [&](const Zone& zone) {
        has_zones = true;
        balanced = balanced || zone.check(demand_for(need), Mark::High).passed();
    });
    return balanced || !has_zones;
}

Pages boost_of(const Node& node, Need need)
{
    Pages boost = 0;
    for_each_zone(node, need, [&](const Zone& zone) { boost += zone.boost(); });
    return boost;
}

void run_kswapd(Vm& vm, const Node& node, Need need)
{
    Kswapd(vm, node, need).run();
}

bool needs_compaction(const Vm& vm, const Node& node, Need need)
{
    bool needed = false;
    for_each_zone(node, need, [&](const Zone& zone) {
        needed = needed || (!zone.check(demand_for(need), Mark::Min).passed() &&
                            worth_compacting(vm, zone, demand_for(need)));
    });
    return needed && need.order.value > 0;
}

void run_kcompactd(Vm& vm, const Node& node, Need need)
{
    vm.counters.add(VmEvent::KcompactdWake);
    vm.events.emit(event::KcompactdStarted{node.id, need.order});
    for_each_zone(node, need, [&](Zone& zone) {
        const MutexGuard guard(vm.lock);
        compact_for_locked(vm, zone, demand_for({need.order, zone.type()}), CompactEffort::Light);
    });
}

} // namespace smm
