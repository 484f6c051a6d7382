// SPDX-License-Identifier: GPL-2.0
#include "core/pressure/compaction/target_search.hpp"

namespace smm {
namespace {

// Once the scanners have crossed, no block is far enough.
Pfn part_way_down(const ZoneScan& scan, i64 divisor)
{
    const Pages distance = scan.at.targets - scan.at.sources;
    return distance < 0 ? scan.zone.pfns().end
                        : scan.pageblocks.start_of(scan.at.targets + -(distance / divisor));
}

} // namespace

TargetSearch::TargetSearch(ZoneScan& scan, TargetPool& pool)
    : scan_(scan), pool_(pool), history_(scan.job.searches),
      is_first_(scan.memory.is_first_target(scan.at.targets)),
      budget_(max(is_first_ ? scan.pageblocks.size() / 2 : history_.budget() / 2, 1)),
      good_from_(part_way_down(scan, 2)), best_from_(part_way_down(scan, 4))
{}

std::optional<Pfn> TargetSearch::run(Pages wanted)
{
    std::optional<Pfn> found = search_lists(wanted);
    if (found) {
        scan_.announce(Shortcut::FoundTarget, *found);
    } else {
        ++history_.misses;
        found = is_first_ ? jump_scanner() : std::nullopt;
    }

    if (highest_seen_ && *highest_seen_ >= scan_.memory.targets())
        scan_.memory.set_targets(*highest_seen_ + -scan_.pageblocks.size());
    scan_.count(VmEvent::CompactFreeScanned, looked_at_);
    return found;
}

// Downwards, and round again from the largest order that is too small for the request.
Order TargetSearch::next_after(Order order) const
{
    return order.value > 0 ? order.below() : scan_.job.demand->order.below();
}

// It starts at the order that last had a best block. After a whole round, or a
// refusal, the next search starts one further on.
std::optional<Pfn> TargetSearch::search_lists(Pages wanted)
{
    Order order = history_.target_order.value_or(scan_.job.demand->order.below());
    history_.target_order = order;

    std::optional<Pfn> found;
    for (bool refused = false; !found;) {
        const Guard guard(scan_.zone.lock());
        if (const Pick pick = pick_locked(order); pick.head != nullptr) {
            if (pick.is_best)
                history_ = {.misses = 0, .target_order = order};
            refused = !pool_.add_locked({pick.head, order});
            found = refused ? std::nullopt : std::optional(scan_.memmap.pfn_of(*pick.head));
            looked_at_ += refused ? 0 : order.pages() - 1;
        }
        if (pool_.size() >= wanted)
            break;

        order = next_after(order);
        if (refused || order == history_.target_order) {
            history_.target_order = next_after(*history_.target_order);
            break;
        }
    }
    return found;
}

// From the back of the list, which is then turned so that the next search sees other blocks.
TargetSearch::Pick TargetSearch::pick_locked(Order order)
{
    FreeAreas& areas = scan_.zone.areas_locked();
    if (areas.blocks(order) == 0)
        return {};

    const List<Page>& list = areas.list(order, MigrateType::Movable);
    Pick pick;
    Pages seen = 0;
    Page* head = list.empty() ? nullptr : &list.back();
    for (; head != nullptr; head = list.before(*head)) {
        const Pfn pfn = scan_.memmap.pfn_of(*head);
        highest_seen_ = max(highest_seen_.value_or(Pfn()), scan_.pageblocks.around(pfn).start);
        ++seen;
        if (pfn >= best_from_) {
            pick = {head, true};
            break;
        }
        // With something in hand, it is less worth looking on.
        if (pfn >= good_from_ && (pick.head == nullptr || head > pick.head)) {
            pick = {head, false};
            budget_ /= 2;
        }
        if (seen >= budget_)
            break;
    }

    if (Page* turn_at = pick.head != nullptr ? pick.head : head)
        areas.rotate_to_front({turn_at, order}, MigrateType::Movable);
    looked_at_ += seen;
    budget_ = seen >= budget_ ? max(budget_ / 2, 1) : budget_;
    return pick;
}

// Even a long search found nothing, so the top of the zone is probably full.
std::optional<Pfn> TargetSearch::jump_scanner()
{
    if (highest_seen_ && *highest_seen_ >= good_from_)
        return scan_.at.targets = *highest_seen_;
    if (!scan_.job.is_direct() || good_from_ == scan_.zone.pfns().end ||
        scan_.memmap.find(good_from_) == nullptr)
        return std::nullopt;

    scan_.at.targets = good_from_;
    scan_.announce(Shortcut::SkippedFullTop, good_from_);
    const Page* first = scan_.pageblocks.first_page(good_from_);
    return first != nullptr && scan_.is_good_target(*first) ? std::optional(good_from_)
                                                            : std::nullopt;
}

} // namespace smm
