// SPDX-License-Identifier: GPL-2.0
#include "core/pressure/lru/workingset.hpp"

namespace smm {
namespace {

using From = ShadowEntry::From;

void count(const Vm& vm, const Page& page, ZoneStat of_anon)
{
    vm.pages.zone_of(page).stats().add(stat_for(kind_of(page), of_anon));
}

// All that could make way: every list but its own, and anonymous ones only with swap.
Pages room_for(PageKind kind, const Node& node, const Swap& swap)
{
    const Pages file = pages_of(node, PageKind::File);
    const Pages anon = swap.free() > 0 ? pages_of(node, PageKind::Anon) : 0;
    const bool own_counted = kind == PageKind::File || swap.free() > 0;
    return file + anon - (own_counted ? length_of(node, inactive_list(kind)) : 0);
}

void refault_to_lists(Vm& vm, Page& page, ShadowEntry shadow)
{
    count(vm, page, ZoneStat::RefaultAnon);
    const NodeState& source = vm.node({shadow.node});
    const Pages distance = source.clock.get() - shadow.stamp;
    const Pages room = room_for(kind_of(page), source.node, vm.swap);
    vm.events.emit<event::Refaulted>(&page, distance, room);
    if (distance > room)
        return;

    NodeState& home = vm.node_of(page);
    page.set(PageFlag::Active);
    home.clock.add(1);
    count(vm, page, ZoneStat::ActivateAnon);

    // It had been active before, so the working set itself does not fit.
    if (shadow.uses > 0) {
        page.set(PageFlag::Workingset);
        home.costs.note(home.node, kind_of(page), 1, 0);
        count(vm, page, ZoneStat::RestoreAnon);
    }
}

// Generations need no distance: a refault matters if its generation has not yet ended.
//
// Linux: lru_gen_refault().
void refault_to_generations(Vm& vm, Page& page, ShadowEntry shadow)
{
    if (vm.pages.zone_of(page).node().value != shadow.node)
        return;
    count(vm, page, ZoneStat::RefaultAnon);
    Generations& generations = vm.node_of(page).lru.generations;
    const bool recent = shadow.stamp == u32(generations.oldest(kind_of(page)));
    vm.events.emit<event::TierRefaulted>(&page, tier_for(shadow.uses), recent);
    if (!recent)
        return;

    generations.history[kind_of(page)].note_refault(tier_for(shadow.uses));
    count(vm, page, ZoneStat::ActivateAnon);

    // A process that stalls on a page, or reads it this often, would have liked to keep it.
    if (is_mapped(page) || shadow.uses >= Uses::most - 1) {
        Uses::saturate(page);
        count(vm, page, ZoneStat::RestoreAnon);
    }
}

} // namespace

ShadowEntry note_eviction_locked(Vm& vm, const Page& page)
{
    NodeState& home = vm.node_of(page);
    const auto node = static_cast<u8>(home.node.id.value);
    if (!home.lru.is_generational()) {
        const u32 now = home.clock.get_locked();
        home.clock.add(1);
        return {now, node, u8(page.has(PageFlag::Workingset) ? 1 : 0), From::Lists};
    }

    Generations& generations = home.lru.generations;
    generations.history[kind_of(page)].note_eviction(tier_for(Uses::of(page)));
    return {u32(generations.oldest(kind_of(page))), node, u8(Uses::of(page)), From::Generations};
}

// After a change of LRU, the other one's shadows mean nothing.
void note_refault_locked(Vm& vm, Page& page, ShadowEntry shadow)
{
    const bool generational = vm.node_of(page).lru.is_generational();
    if (shadow.from == From::Lists && !generational)
        refault_to_lists(vm, page, shadow);
    else if (shadow.from == From::Generations && generational)
        refault_to_generations(vm, page, shadow);
}

} // namespace smm
