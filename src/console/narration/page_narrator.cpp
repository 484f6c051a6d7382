// SPDX-License-Identifier: GPL-2.0
#include "console/narration/page_narrator.hpp"

namespace smm {
namespace {

using Weight = Story::Weight;

Text plural(Pages count)
{
    return count == 1 ? "" : "s";
}

Text verdict_of(const event::ZoneChecked& event)
{
    if (event.check.passed())
        return "it passes";
    if (event.demand.may(AllocFlag::NoWatermarks))
        return "but this request ignores watermarks";
    return event.check.has_enough() ? "but no block that it may use is large enough" : "too little";
}

} // namespace

void PageNarrator::on(const event::Requested& event)
{
    if (!stage_.is_ours())
        return;
    const Request& request = *event.request;
    story_.end_episode();
    stage_.making_room = true;
    refilled_ = admitted_ = false;
    refusals_.clear();

    const Story::Line line(story_, 0, "__alloc_pages");
    line->print("CPU {} asks for order {} ({} page{}) with ", request.cpu, request.order,
                request.order.pages(), plural(request.order.pages()));
    if (request.gfp == Gfp())
        line->write("no flags");
    print_gfp(*line, request.gfp);
    line->print(": {}, from zone {} or lower", migrate_type_for(request.gfp),
                highest_zone_for(request.gfp));
}

void PageNarrator::on(const event::Answered& event)
{
    if (!stage_.is_ours())
        return;
    story_.hush(false);
    if (event.page != nullptr)
        story_.tell(1, "prep_new_page", "it gets {}",
                    stage_.span({event.page, event.request->order}).view());
    story_.end_episode();
    stage_.making_room = false;
}

void PageNarrator::on(const event::Freeing& event)
{
    if (!tells_frees())
        return;
    story_.end_episode();
    story_.tell(0, "__free_pages", "{} is freed, at order {}", stage_.span(event.block).view(),
                event.block.order);
}

// A request tries the same zone many times. A sum that has not changed is told once.
bool PageNarrator::told_already(const event::ZoneChecked& event)
{
    const std::pair refusal{event.zone, event.check};
    for (const auto& told : refusals_) {
        if (told == refusal)
            return true;
    }
    if (!refusals_.full())
        refusals_.push(refusal);
    return false;
}

void PageNarrator::on(const event::ZoneChecked& event)
{
    if (!stage_.is_ours())
        return;
    if (event.check.passed()) {
        admitted_ = true;
        story_.hush(false);
    } else if (told_already(event)) {
        return;
    }

    const Mark mark = event.demand.terms.mark;
    FixedText<16> mark_name(event.check.mark > event.zone->unboosted(mark) ? "boosted " : "");
    mark_name.write(name_of(mark));

    const Story::Line line(story_, 1, "zone_watermark_fast");
    line->print("try {}: ", stage_.name(*event.zone).view());
    print_sum(*line, event.check, mark_name.view());
    line->print(", {}", verdict_of(event));
}

void PageNarrator::on(const event::FragmentingAllowed&)
{
    if (stage_.is_ours() && admitted_)
        story_.tell(
            1, "get_page_from_freelist",
            "no local zone can serve it without mixing a pageblock, so that is now allowed");
}

void PageNarrator::on(const event::PcpTaken& event)
{
    if (stage_.is_ours())
        story_.tell(2, "__rmqueue_pcplist", "{}: {} is first on CPU {}'s order-{} {} list",
                    std::exchange(refilled_, false) ? "after the refill" : "per-CPU hit",
                    stage_.span(event.block).view(), event.cpu, event.block.order, event.type);
}

void PageNarrator::on(const event::PcpRefilling& event)
{
    if (!stage_.is_ours())
        return;
    refilled_ = true;
    story_.tell(2, "rmqueue_bulk", "CPU {}'s order-{} {} list is empty: refill it with {} block{}",
                event.cpu, event.order, event.type, event.blocks, plural(event.blocks));
}

void PageNarrator::on(const event::PcpKept& event)
{
    if (tells_frees())
        story_.tell(1, "free_unref_page_commit",
                    "CPU {} keeps it, first on its order-{} {} list, and now holds {} page{}",
                    event.cpu, event.block.order, event.type, event.count, plural(event.count));
}

void PageNarrator::on(const event::PcpDraining& event)
{
    if (!tells_frees())
        return;
    story_.weigh(Weight::Notable);
    story_.tell(1, "free_pcppages_bulk", "CPU {} drains {} of its {} pages, the coldest first",
                event.cpu, event.pages, event.count);
}

void PageNarrator::on(const event::PcpDrained& event)
{
    if (tells_frees())
        story_.detail(2, "__free_one_page", "{} goes back to the zone",
                      stage_.span(event.block).view());
}

void PageNarrator::on(const event::BlockTaken& event)
{
    if (stage_.is_ours())
        story_.detail(buddy_depth(), "page_del_and_expand", "take {} off the order-{} {} free list",
                      stage_.span(event.block).view(), event.block.order, event.type);
}

void PageNarrator::on(const event::Split& event)
{
    const Block upper = event.block.upper_half();
    if (stage_.is_ours())
        story_.detail(buddy_depth() + 1, "expand",
                      "split order {}: keep {}, and list {} at order {}", event.block.order,
                      stage_.span(event.block.lower_half()).view(), stage_.span(upper).view(),
                      upper.order);
}

void PageNarrator::on(const event::Merged& event)
{
    if (tells_frees())
        story_.detail(2, "__free_one_page", "buddies {} and {} are both free: merge to order {}",
                      stage_.span(event.block.lower_half()).view(),
                      stage_.span(event.block.upper_half()).view(), event.block.order);
}

void PageNarrator::on(const event::Listed& event)
{
    if (tells_frees())
        story_.detail(2, "__add_to_free_list", "{} goes to the {} of the order-{} {} free list",
                      stage_.span(event.block).view(), event.at_back ? "back" : "front",
                      event.block.order, event.type);
}

void PageNarrator::on(const event::Claiming& event)
{
    if (!stage_.is_ours())
        return;
    story_.weigh(Weight::Notable);
    story_.tell(buddy_depth(), "__rmqueue_claim",
                "fallback: {} has no block, so it claims {} from {}, whole pageblocks", event.to,
                stage_.span(event.block).view(), event.from);
}

void PageNarrator::on(const event::ClaimWeighed& event)
{
    if (!stage_.is_ours())
        return;
    story_.weigh(Weight::Notable);
    story_.detail(
        buddy_depth(), "try_to_steal_block",
        "fallback: the {} pageblock at {} has {} pages free and {} like ours, of {}: {} {}",
        event.from, stage_.span(event.pageblock).view(), event.free, event.alike,
        event.pageblock.pages(),
        event.claimed ? "at least half, so it becomes" : "under half, so it stays",
        event.claimed ? event.to : event.from);
}

void PageNarrator::on(const event::FellBack& event)
{
    if (!stage_.is_ours() || event.claimed)
        return;
    story_.weigh(Weight::Notable);
    story_.detail(buddy_depth(), "__rmqueue_steal",
                  "that was a fallback: {} had no block, and stole {}; its pageblock stays {}, and "
                  "is now mixed",
                  event.wanted, stage_.span(event.taken).view(), event.lender);
}

void PageNarrator::on(const event::WatermarksBoosted& event)
{
    if (stage_.is_ours())
        story_.detail(buddy_depth(), "boost_watermark",
                      "no empty pageblock is left, so {}'s watermarks now stand {} pages higher",
                      stage_.name(*event.zone).view(), event.boost);
}

void PageNarrator::on(const event::HighatomicReserved& event)
{
    if (!stage_.is_ours())
        return;
    story_.weigh(Weight::Vital);
    story_.tell(2, "reserve_highatomic_pageblock",
                "{} is kept for atomic high-order requests; the reserve is now {} pages",
                stage_.span(event.block).view(), event.reserved);
}

void PageNarrator::on(const event::HighatomicReleased& event)
{
    if (stage_.is_ours())
        story_.tell(2, "unreserve_highatomic_pageblock",
                    "{} leaves the highatomic reserve, and becomes {}",
                    stage_.span(event.block).view(), event.to);
}

} // namespace smm
