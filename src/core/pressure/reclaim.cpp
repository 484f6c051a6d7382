// SPDX-License-Identifier: GPL-2.0
// Choosing the pages to evict. direct_reclaim.cpp decides when to.
#include "core/pressure/reclaim.hpp"

#include "core/pressure/compaction.hpp"
#include "core/pressure/resident.hpp"

namespace smm {
namespace {

constexpr i64 whole_share = 200;

constexpr bool is_active(LruList list)
{
    return list == LruList::ActiveAnon || list == LruList::ActiveFile;
}

constexpr bool is_anon(LruList list)
{
    return list == LruList::InactiveAnon || list == LruList::ActiveAnon;
}

Pages length_of(const Node& node, LruList list, ZoneType highest = ZoneType::Movable)
{
    return node_stat(node, stat_of(list), highest);
}

// Even with all its page cache gone, the node would be below its high marks.
bool cache_is_tiny(const Node& node)
{
    Pages spare = length_of(node, LruList::InactiveFile) + length_of(node, LruList::ActiveFile);
    for (const Zone* zone : node.zones)
        spare += zone->free_pages() - zone->watermark(Mark::High);
    return spare <= 0;
}

} // namespace

void Reclaim::shrink_node(const Node& node, unsigned priority)
{
    priority_ = priority;
    for (bool again = true; again;) {
        const Pages before = reclaimed_;
        shrink_lists(node);
        shrink_slabs(node);
        if (reclaimed_ > before)
            vm_.node(node.id).renew_hope_locked();
        again = reclaimed_ > before && compaction_needs_more(node);
    }
}

void Reclaim::announce_result() const
{
    vm_.events.emit(event::ReclaimFinished{goal.who, scanned_, reclaimed_, from_slabs_, priority_});
}

// Linux: get_scan_count(), which also weighs what each kind has lately cost in I/O.
Reclaim::Shares Reclaim::shares_for(const Node& node) const
{
    const i64 swappiness = vm_.tunables.swappiness.get();
    if (!can_swap())
        return {0, whole_share};
    if (priority_ == 0)
        return {whole_share, whole_share};
    if (cache_is_tiny(node) && length_of(node, LruList::InactiveAnon) >> priority_ > 0)
        return {whole_share, 0};

    // While there is idle cache, it is cheaper than any swapping.
    if (length_of(node, LruList::InactiveFile) >> priority_ > 0 &&
        !should_age(node, LruList::ActiveFile))
        return {0, whole_share};
    return {swappiness, whole_share - swappiness};
}

// The inactive list must be long enough for a page to get its second use. A
// large node needs less of itself for that. Near the end, every page is fair game.
//
// Linux: inactive_is_low().
bool Reclaim::should_age(const Node& node, LruList active) const
{
    const Pages active_pages = length_of(node, active);
    const Pages inactive_pages =
        length_of(node, is_anon(active) ? LruList::InactiveAnon : LruList::InactiveFile);
    const u64 gibs = to_bytes(active_pages + inactive_pages) / gib;
    const Pages ratio = max(Pages(square_root(10 * gibs)), 1);
    return priority_ <= 1 || inactive_pages * ratio < active_pages;
}

// Takes a batch from each list in turn, so that all age at the same rate.
//
// Linux: shrink_lruvec().
void Reclaim::shrink_lists(const Node& node)
{
    using enum LruList;
    constexpr std::array lists{InactiveFile, ActiveFile, InactiveAnon, ActiveAnon};
    const Shares shares = shares_for(node);
    std::array<Pages, lists.size()> quotas{};
    for (size_t i = 0; i < lists.size(); ++i)
        quotas[i] = (length_of(node, lists[i], goal.highest_zone) >> priority_) *
                    (is_anon(lists[i]) ? shares.anon : shares.file) / whole_share;

    for (bool more = true; more;) {
        more = false;
        for (size_t i = 0; i < lists.size(); ++i) {
            const Pages batch = min(quotas[i], reclaim_batch);
            quotas[i] -= batch;
            more = more || quotas[i] > 0;
            if (!is_active(lists[i]) || should_age(node, lists[i]))
                scan(node, lists[i], batch);
        }
        more = more && !satisfied() && smm_host_yield();
    }
}

// Looks at the oldest `pages` pages that lie in zones the goal can use.
//
// Linux: shrink_inactive_list(), shrink_active_list().
void Reclaim::scan(const Node& node, LruList which, Pages pages)
{
    List<Page>& list = vm_.node(node.id).lru[which];
    for (pages = min(pages, length_of(node, which, goal.highest_zone)); pages > 0;) {
        Page& page = list.pop_back();
        list.push_front(page);
        if (vm_.pages.zone_of(page).type() > goal.highest_zone) {
            smm_host_yield();
            continue;
        }
        --pages;
        is_active(which) ? deactivate(page) : try_to_evict(page);
    }
}

void Reclaim::deactivate(Page& page)
{
    page.clear(PageFlag::Young);
    relist_locked(vm_, page, PageFlag::Active, false);
    vm_.counters.add(VmEvent::Refill);
    vm_.counters.add(VmEvent::Deactivate);
}

void Reclaim::try_to_evict(Page& page)
{
    const bool kswapd = goal.who == Reclaimer::Kswapd;
    const bool anon = page.has(PageFlag::Anon);
    ++scanned_;
    vm_.counters.add(kswapd ? VmEvent::ScanKswapd : VmEvent::ScanDirect);
    vm_.counters.add(anon ? VmEvent::ScanAnon : VmEvent::ScanFile);

    const Verdict verdict = judge(page);
    if (verdict == Verdict::Activate) {
        relist_locked(vm_, page, PageFlag::Active, true);
        vm_.counters.add(VmEvent::Activate);
    } else if (verdict == Verdict::Evict && PageLocks::try_lock(page)) {
        evict_locked(vm_, page, goal.cpu);
        ++reclaimed_;
        vm_.counters.add(kswapd ? VmEvent::StealKswapd : VmEvent::StealDirect);
        vm_.counters.add(anon ? VmEvent::StealAnon : VmEvent::StealFile);
    }
}

// The second chance: a mapped page that was used since the last look goes round
// once more. If it was used before that too, or is shared, it is activated.
//
// Linux: folio_check_references(), and the first half of shrink_folio_list().
Reclaim::Verdict Reclaim::judge(Page& page) const
{
    const unsigned mapcount = ReverseMap::of(page).mapcount;
    if (mapcount > 0 && !goal.may_unmap)
        return Verdict::Keep;
    if (page.clear(PageFlag::Young))
        return page.set(PageFlag::Referenced) || mapcount > 1 ? Verdict::Activate : Verdict::Keep;
    page.clear(PageFlag::Referenced);

    const bool can_save =
        page.has(PageFlag::Anon) ? can_swap() : !page.has(PageFlag::Dirty) || goal.may_write_files;
    return can_save && !is_pinned(page) ? Verdict::Evict : Verdict::Keep;
}

// Objects age at twice the rate of pages. Only slabs that empty count as progress.
//
// Linux: shrink_slab().
void Reclaim::shrink_slabs(const Node& node)
{
    if (!goal.may_shrink)
        return;
    const Pages before = node_stat(node, ZoneStat::SlabReclaimable);
    for (Shrinker& shrinker : vm_.shrinkers) {
        if (const i64 objects = 2 * (shrinker.count(node.id) >> priority_); objects > 0)
            vm_.counters.add(VmEvent::SlabsScanned, shrinker.scan(node.id, objects, goal.cpu));
    }
    const Pages freed = max(before - node_stat(node, ZoneStat::SlabReclaimable), 0);
    from_slabs_ += freed;
    reclaimed_ += freed;
}

// Reclaim frees single pages. For a large request it goes on until compaction
// has enough of them to work with.
//
// Linux: should_continue_reclaim().
bool Reclaim::compaction_needs_more(const Node& node) const
{
    const bool struggling = priority_ < gentlest_priority - 2;
    if (goal.order.value == 0 || !goal.may_compact || (goal.order <= costly_order && !struggling))
        return false;

    const Demand demand{.order = goal.order, .highest_zone = goal.highest_zone};
    for (const Zone* zone : node.zones) {
        if (zone->type() <= goal.highest_zone &&
            (zone->check(demand, Mark::Min).passed() || worth_compacting(vm_, *zone, demand)))
            return false;
    }
    const Pages inactive = length_of(node, LruList::InactiveFile) +
                           (can_swap() ? length_of(node, LruList::InactiveAnon) : 0);
    return inactive > room_to_compact(goal.order) && smm_host_yield();
}

} // namespace smm
