// SPDX-License-Identifier: GPL-2.0
#include "core/pressure/reclaim/list_scan.hpp"

#include "core/pressure/lru/usage.hpp"
#include "core/pressure/reclaim/eviction.hpp"
#include "core/pressure/reclaim/flusher.hpp"

namespace smm {

void ListScan::run(ScanPlan& plan)
{
    // A request's first pass is so gentle that it may as well be done in full.
    const bool in_full = !reclaim_.is_kswapd() && reclaim_.priority == gentlest_priority;
    const Pages enough = reclaim_.reclaimed + reclaim_.goal.pages;

    while (plan.has_work() && reclaim_.pause(node_.node)) {
        for (const LruList list : evictable_lists) {
            if (const Pages pages = plan.next_batch(list); pages > 0)
                scan(plan, list, pages);
        }
        if (reclaim_.reclaimed >= enough && !in_full)
            plan.wind_down();
    }
    age_anon_in_advance();
}

void ListScan::age_anon_in_advance()
{
    if (vm_.swap.total() > 0 && inactive_is_short(node_.node, PageKind::Anon))
        age(PageKind::Anon, reclaim_batch);
}

void ListScan::scan(const ScanPlan& plan, LruList list, Pages pages)
{
    const PageKind kind = kind_of(list);
    if (list == inactive_list(kind))
        evict(kind, pages);
    else if (plan.ages(kind))
        age(kind, pages);
    else
        reclaim_.spared_active_list = true;
}

// Pages in zones that the request can't use are of no help. They go to the young end.
//
// Linux: isolate_lru_folios().
ListScan::Taken ListScan::take_oldest(LruList which, Pages wanted, List<Page>& batch)
{
    drain_arrivals_locked(vm_, node_, reclaim_.goal.cpu);
    List<Page>& list = node_.lru[which];
    List<Page> too_high;
    Taken taken;
    for (; wanted > 0 && !list.empty(); ++taken.looked_at) {
        Page& page = list.back();
        if (vm_.pages.zone_of(page).type() > reclaim_.goal.highest_zone) {
            too_high.push_front(list.pop_back());
            smm_host_yield();
            continue;
        }
        --wanted;
        if (is_mapped(page) && !reclaim_.goal.may_unmap) {
            list.push_front(list.pop_back());
            continue;
        }
        isolate_locked(vm_, page);
        batch.push_back(page);
        ++taken.pages;
    }
    list.take_front(too_high);
    return taken;
}

// Being used does not save a page here: it can show that on the inactive list.
//
// Linux: shrink_active_list().
void ListScan::age(PageKind kind, Pages pages)
{
    List<Page> batch;
    const Taken taken = take_oldest(active_list(kind), pages, batch);
    while (!batch.empty()) {
        Page& page = batch.pop_front();
        page.clear_all(PageFlag::Active | PageFlag::Young);
        page.set(PageFlag::Workingset);
        list_locked(vm_, page);
    }
    reclaim_.count(VmEvent::Refill, taken.looked_at);
    reclaim_.count(VmEvent::Deactivate, taken.pages);
    vm_.events.emit<event::ListAged>(kind, taken.pages);
}

// Linux: shrink_inactive_list().
void ListScan::evict(PageKind kind, Pages pages)
{
    List<Page> batch;
    const Taken taken = take_oldest(inactive_list(kind), pages, batch);
    reclaim_.count_scanned(kind, taken.looked_at);
    if (taken.pages == 0)
        return;

    const EvictionTally tally = evict_batch(reclaim_, kind, batch);
    while (!batch.empty()) {
        Page& spared = batch.pop_front();
        node_.clock.add(spared.has(PageFlag::Active) ? 1 : 0);
        list_locked(vm_, spared);
    }

    node_.costs.note(node_.node, kind, tally.written, taken.looked_at - tally.freed);
    reclaim_.file_pages_taken += kind == PageKind::File ? taken.pages : 0;
    if (tally.dirty == taken.pages)
        wake_flusher_locked(vm_);
}

} // namespace smm
