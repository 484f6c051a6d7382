// SPDX-License-Identifier: GPL-2.0
#include "core/pressure/reclaim/scan_plan.hpp"

namespace smm {
namespace {

// An active list is left alone, unless its pages may be stale: refaults show that
// a new working set wants their place.
bool should_age(const Reclaim& reclaim, const NodeState& node, PageKind kind)
{
    return reclaim.must_age || node.has_new_refaults(kind) || inactive_is_short(node.node, kind);
}

// Even with all its page cache gone, the node would be below its high marks.
bool cache_is_tiny(const Node& node)
{
    Pages spare = pages_of(node, PageKind::File);
    for (const Zone* zone : node.zones)
        spare += zone->managed() > 0 ? zone->free_pages() - zone->watermark(Mark::High) : 0;
    return spare <= 0;
}

} // namespace

bool inactive_is_short(const Node& node, PageKind kind)
{
    const u64 gibs = to_bytes(pages_of(node, kind)) / gib;
    const Pages ratio = gibs > 0 ? Pages(square_root(10 * gibs)) : 1;
    return length_of(node, inactive_list(kind)) * ratio < length_of(node, active_list(kind));
}

ScanPlan::ScanPlan(const Reclaim& reclaim, const NodeState& node)
    : ages_{should_age(reclaim, node, PageKind::Anon), should_age(reclaim, node, PageKind::File)},
      has_idle_cache_(length_of(node.node, LruList::InactiveFile) >> reclaim.priority > 0 &&
                      !ages_.file && !reclaim.must_weigh_anon),
      balance_(choose_balance(reclaim, node.node))
{
    const PerKind<i64> share = shares(reclaim, node);
    const i64 whole = balance_ == Balance::Desperate ? 1 : share.anon + share.file;
    for (const LruList list : evictable_lists) {
        const Pages length = length_of(node.node, list, reclaim.goal.highest_zone);
        quotas_[static_cast<size_t>(list)] =
            (length >> reclaim.priority) * share[kind_of(list)] / whole;
    }
    left_ = quotas_;
}

Balance ScanPlan::choose_balance(const Reclaim& reclaim, const Node& node) const
{
    if (!reclaim.can_swap())
        return Balance::NoSwap;
    if (reclaim.priority == 0 && reclaim.vm.tunables.swappiness.get() > 0)
        return Balance::Desperate;
    if (cache_is_tiny(node) && !ages_.anon &&
        length_of(node, LruList::InactiveAnon) >> reclaim.priority > 0)
        return Balance::TinyCache;
    return has_idle_cache_ ? Balance::IdleCache : Balance::ByCost;
}

PerKind<i64> ScanPlan::shares(const Reclaim& reclaim, const NodeState& node) const
{
    if (balance_ == Balance::ByCost)
        return node.costs.shares(reclaim.vm.tunables.swappiness.get());
    const bool anon = balance_ == Balance::Desperate || balance_ == Balance::TinyCache;
    return {anon ? 1 : 0, balance_ != Balance::TinyCache ? 1 : 0};
}

Pages ScanPlan::next_batch(LruList list)
{
    const Pages batch = min(left(list), reclaim_batch);
    left_[static_cast<size_t>(list)] -= batch;
    return batch;
}

void ScanPlan::wind_down()
{
    const PageKind shorter =
        left(PageKind::File) > left(PageKind::Anon) ? PageKind::Anon : PageKind::File;
    if (left(shorter) == 0) {
        left_ = {};
        return;
    }

    const auto quota = [&](LruList list) { return quotas_[static_cast<size_t>(list)]; };
    const Pages planned = quota(inactive_list(shorter)) + quota(active_list(shorter));
    const i64 percent_done = 100 - left(shorter) * 100 / (planned + 1);
    for (const LruList list : evictable_lists) {
        const Pages due = kind_of(list) == shorter ? 0 : quota(list) * percent_done / 100;
        left_[static_cast<size_t>(list)] = max(due - (quota(list) - left(list)), 0);
    }
}

} // namespace smm
