// SPDX-License-Identifier: GPL-2.0
#include "console/narration/free_narrator.hpp"

namespace smm {
namespace {

// A drain gives back up to hundreds of blocks in much the same way, and in several batches.
Pages blocks_told_of(const event::PcpDraining& drain, bool follows_another)
{
    const bool is_last = drain.pages == drain.count;
    return drain.pages <= 64 && (is_last || !follows_another) ? 2 : 0;
}

using Why = event::MergeStopped::Why;

Text plight_of(const event::MergeStopped& event)
{
    if (event.why == Why::OtherZone)
        return "is in another zone";
    if (event.why == Why::SetAside)
        return "is free, but CMA, HighAtomic and Isolate pageblocks merge only with their like";
    switch (event.state) {
    case PageState::PerCpu:
        return "is on a per-CPU list";
    case PageState::Slab:
        return "is in use as a slab";
    case PageState::Lru:
        return "is in use as anonymous memory or page cache";
    case PageState::Reserved:
        return "is reserved";
    case PageState::Hole:
        return "is a hole";
    case PageState::Offline:
        return "is offline";
    case PageState::Tail:
        return "has yet to be freed";
    default:
        return "is in use";
    }
}

} // namespace

bool FreeNarrator::tells_block() const
{
    return !drain_ || drain_->blocks <= drain_->blocks_told || !story_.is_abridged();
}

void FreeNarrator::on(const event::Freeing& event)
{
    if (!tells())
        return;
    drain_.reset();
    story_.end_episode();
    story_.note(Theme::Free);
    story_.tell(0, "__free_pages", "{} is freed, at order {}", stage_.span(event.block).view(),
                event.block.order);
}

void FreeNarrator::on(const event::PcpKept& event)
{
    if (!tells())
        return;
    story_.tell(1, "free_unref_page_commit",
                "CPU {} keeps it, first on its order-{} {} list, and now holds {} page{}",
                event.cpu, event.block.order, event.type, event.count, plural(event.count));
    if (event.block.order < stage_.memmap().geometry().max_order)
        story_.tell(1, "free_unref_page",
                    "nothing merges on a per-CPU list, so its buddy, {}, is not looked at",
                    stage_.span(Memmap::buddy_of(event.block)).view());
}

void FreeNarrator::on(const event::PcpDraining& event)
{
    if (!tells() || event.pages == 0)
        return;
    const bool follows_another = story_.is_about(Theme::Drain);
    if (follows_another)
        story_.end_episode();
    drain_ = Drain{event.pages,
                   0,
                   blocks_told_of(event, follows_another),
                   {},
                   story_.is_about(Theme::Free) ? 1U : 0U};
    story_.note(Theme::Drain);
    story_.tell(drain_->depth, "free_pcppages_bulk",
                "CPU {} drains {} of its {} page{}, the coldest first", event.cpu, event.pages,
                event.count, plural(event.count));
}

void FreeNarrator::on(const event::PcpDrained& event)
{
    if (!tells() || !drain_)
        return;
    drain_->pages_left -= event.block.pages();
    ++drain_->blocks;
    if (tells_block())
        story_.tell(drain_->depth + 1, "__free_one_page", "{} goes back to the zone",
                    stage_.span(event.block).view());
}

void FreeNarrator::on(const event::Merged& event)
{
    if (!tells() || !tells_block())
        return;
    if (!drain_)
        story_.note(Theme::Merge);
    story_.tell(depth(), "__free_one_page", "buddies {} and {} are both free: merge to order {}",
                stage_.span(event.block.lower_half()).view(),
                stage_.span(event.block.upper_half()).view(), event.block.order);
}

void FreeNarrator::on(const event::MergeStopped& event)
{
    if (!tells() || !tells_block())
        return;
    if (event.why == Why::LargestOrder)
        return story_.tell(depth(), "__free_one_page", "{} can't merge: order {} is the largest",
                           stage_.span(event.block).view(), event.block.order);

    const Story::Line line(story_, depth(), "find_buddy_page_pfn");
    line->print("{} can't merge: its buddy, {}, ", stage_.span(event.block).view(),
                stage_.span(Memmap::buddy_of(event.block)).view());
    if (event.obstacle.order < event.block.order && event.state != PageState::Tail)
        line->print("is not one free block, as {} ", stage_.span(event.obstacle).view());
    line->write(plight_of(event));
}

void FreeNarrator::on(const event::Listed& event)
{
    if (!tells())
        return;
    const bool told = tells_block();
    if (told)
        story_.tell(depth(), "__add_to_free_list", "{} goes to the {} of the order-{} {} free list",
                    stage_.span(event.block).view(), event.at_back ? "back" : "front",
                    event.block.order, event.type);
    if (!drain_) {
        // What is plugged in or given back as a range comes with no free to start an episode.
        if (story_.is_about(Theme::Free))
            return;
        story_.note(Theme::Free);
        return story_.end_episode();
    }

    Drain& drain = *drain_;
    if (!told && event.block.order >= drain.largest.order)
        drain.largest = event.block;
    if (drain.pages_left > 0)
        return;
    const Pages untold = drain.blocks - drain.blocks_told;
    if (!told)
        story_.tell(drain.depth + 1, "free_pcppages_bulk",
                    "{} {}block{} back; the largest that comes of it is {}, of order {}", untold,
                    drain.blocks_told > 0 ? "more " : "", untold == 1 ? " goes" : "s go",
                    stage_.span(drain.largest).view(), drain.largest.order);
    drain_.reset();
}

} // namespace smm
