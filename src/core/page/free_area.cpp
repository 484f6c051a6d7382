// SPDX-License-Identifier: GPL-2.0
#include "core/page/buddy.hpp"

namespace smm {

void FreeAreas::listen_to(Adviser& adviser)
{
    static constexpr Atomic<u32> always{1};
    adviser_ = &adviser;
    watchers_ = &always;
}

void FreeAreas::count_free(Block block, Pages sign) const
{
    if (adviser_ != nullptr)
        adviser_->count_free(block, sign);
}

// A free buddy of another type takes ours, unless one of the two is set aside.
[[gnu::noinline]] bool FreeAreas::adopt(Page& buddy, MigrateType type)
{
    if (!is_ordinary(type) || !is_ordinary(memmap_.type_of(buddy)))
        return false;
    retype(Block::at(buddy), type);
    return true;
}

// Like split(), but it keeps whichever half holds `wanted`.
void FreeAreas::carve(Block wanted)
{
    Block block = Block::at(memmap_.head_of(*wanted.head));
    const MigrateType type = memmap_.type_of(*block.head);
    unlink(block, type);
    while (block.order > wanted.order) {
        block = Memmap::aligned_around(*wanted.head, block.order.below());
        link(Memmap::buddy_of(block), type, false);
    }
    wanted.head->set_tag(free_tag(wanted.order).with(PageState::Allocated));
    of(type).pages.add(-wanted.pages());
    count_free(wanted, -1);
}

// The events are sent outside the loops, which then have no call in them.
[[gnu::cold, gnu::noinline]] void FreeAreas::announce_take(Block block, MigrateType type,
                                                           Order wanted) const
{
    count_free({block.head, wanted}, -1);
    events_.emit<event::BlockTaken>(block, type, wanted);
    for (; block.order > wanted; block = block.lower_half())
        events_.emit<event::Split>(block);
}

void FreeAreas::announce_merges(Block given, Block merged) const
{
    for (Order order = given.order.above(); order <= merged.order; order = order.above())
        events_.emit<event::Merged>(Memmap::aligned_around(*given.head, order));
}

// Only our own free blocks hold still under the zone's lock, so the walk ends at any other.
event::MergeStopped FreeAreas::why_unmerged(Block block) const
{
    using enum event::MergeStopped::Why;
    if (block.order >= geometry_.max_order)
        return {block, LargestOrder, block, PageState::Free};

    const Block buddy = Memmap::buddy_of(block);
    for (const Block part : BlockWalk(buddy)) {
        if (is_free(part))
            continue;
        const BlockTag tag = part.head->tag();
        const bool has_zone = tag.state() != PageState::Hole && tag.state() != PageState::Tail;
        const bool foreign = has_zone && tag.zone() != free_page_.zone();
        return {block, foreign ? OtherZone : NotFree, part, tag.state()};
    }
    return {block, SetAside, buddy, PageState::Free};
}

[[gnu::cold, gnu::noinline]] void FreeAreas::list_watched(Block given, Block merged,
                                                          MigrateType type, Placement placement)
{
    count_free(given, +1);
    std::optional<ListEnd> end;
    if (placement == Placement::Back)
        end = ListEnd::Back;
    else if (adviser_ != nullptr)
        end = adviser_->end_for(merged, type);
    const bool at_back = end ? *end == ListEnd::Back : likely_to_merge(merged);
    link(merged, type, at_back);

    if (!events_.has_listeners())
        return;
    announce_merges(given, merged);
    events_.emit<event::MergeStopped>(why_unmerged(merged));
    events_.emit<event::Listed>(merged, type, at_back);
}

// A block of the largest order has nothing to merge with, and Linux never looks at it.
void FreeAreas::set_trap(Order order, MigrateType type)
{
    if (order < geometry_.max_order)
        trap_ = Trap{order, type};
}

Page* FreeAreas::lift_trap()
{
    Page* caught = caught_.get();
    caught_.set(nullptr);
    trap_.reset();
    return caught;
}

// The kernel's own pages are kept out of Movable pageblocks, unless they take all of one.
//
// Linux: compaction_capture().
bool FreeAreas::suits_trap(Block block, MigrateType type) const
{
    using enum MigrateType;
    const bool would_mix =
        type == Movable && trap_->type != Movable && trap_->order < geometry_.pageblock_order;
    return block.order <= trap_->order && type != Cma && type != Isolate && !would_mix;
}

void FreeAreas::give_to_trap(Block block, MigrateType type, Placement placement)
{
    const Order wanted = trap_->order;
    const Block merged = merge(block, type, wanted);
    if (merged.order < wanted)
        return list_merged(block, merged, type, placement);

    announce_merges(block, merged);
    of(type).pages.add(-merged.pages());
    count_free(block, +1);
    count_free(merged, -1);
    merged.head->set_tag(free_tag(wanted).with(PageState::Allocated));
    merged.head->reset_flags({});
    merged.head->owner_data.set(0);
    caught_.set(merged.head);
    trap_.reset();
}

void FreeAreas::place(Block block, MigrateType type)
{
    of(type).pages.add(block.pages());
    count_free(block, +1);
    link(block, type, true);
}

void FreeAreas::bring_forward(Block pageblock)
{
    List<Page> found;
    for (const Block block : BlockWalk(pageblock)) {
        if (is_free(block))
            found.push_front(List<Page>::remove(*block.head));
    }
    TypedLists& typed = of(memmap_.type_of(*pageblock.head));
    while (!found.empty()) {
        Page& head = found.pop_front();
        typed.lists[head.order().value].blocks.push_front(head);
    }
}

// Linux: split_large_buddy().
void FreeAreas::give_by_pageblock(Block block, Placement placement)
{
    const Order step = min(block.order, memmap_.geometry().pageblock_order);
    for (Page* head = block.head; head != block.end(); head += step.pages())
        give({head, step}, memmap_.type_of(*head), placement);
}

// Linux: move_freepages_block(), change_pageblock_range().
void FreeAreas::retype(Block area, MigrateType to)
{
    for (const Block block : BlockWalk(area)) {
        if (!is_free(block))
            continue;
        const MigrateType from = memmap_.type_of(*block.head);
        unlink(block, from);
        link(block, to, true);
        of(from).pages.add(-block.pages());
        of(to).pages.add(block.pages());
    }
    memmap_.set_type(area, to);
}

Pages FreeAreas::blocks(Order order) const
{
    Pages sum = 0;
    for (const MigrateType type : all_migrate_types)
        sum += blocks(order, type);
    return sum;
}

FreeMemory FreeAreas::summary() const
{
    using enum MigrateType;
    const Pages highatomic = pages(HighAtomic);
    const Pages cma = pages(Cma);
    return {
        .total = ordinary_pages() + highatomic + cma,
        .highatomic = highatomic,
        .cma = cma,
        .ordinary_orders = ordinary_orders(),
        .highatomic_orders = orders(HighAtomic),
        .cma_orders = orders(Cma),
    };
}

} // namespace smm
