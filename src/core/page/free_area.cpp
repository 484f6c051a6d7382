// SPDX-License-Identifier: GPL-2.0
#include "core/page/free_area.hpp"

namespace smm {

inline void FreeAreas::link(Block block, MigrateType type, bool at_back)
{
    TypedLists& typed = of(type);
    FreeList& list = typed.lists[block.order.value];
    if (at_back)
        list.blocks.push_back(*block.head);
    else
        list.blocks.push_front(*block.head);
    list.length.add(1);
    typed.orders.set(OrderSet(typed.orders.get_locked()).with(block.order).bits());
    block.head->set_tag(free_tag(block.order));
}

inline void FreeAreas::unlink(Block block, MigrateType type)
{
    TypedLists& typed = of(type);
    FreeList& list = typed.lists[block.order.value];
    List<Page>::remove(*block.head);
    list.length.add(-1);
    if (list.blocks.empty())
        typed.orders.set(OrderSet(typed.orders.get_locked()).without(block.order).bits());
}

// Cuts `block` in two until it has order `wanted`, and lists each upper half.
//
//   order 3  [ 0 1 2 3 4 5 6 7 ]
//   order 1  [ 0 1 ] [2 3] [4 5 6 7]     the caller keeps 0-1
//
// Linux: expand() in mm/page_alloc.c.
inline Block FreeAreas::split(Block block, Order wanted, MigrateType type)
{
    for (; block.order > wanted; block = block.lower_half()) {
        events_.emit(event::Split{block});
        link(block.upper_half(), type, false);
    }
    return block;
}

// Linux: page_del_and_expand().
Page& FreeAreas::take(Block block, MigrateType type, Order wanted)
{
    events_.emit(event::BlockTaken{block, type, wanted});
    unlink(block, type);
    Page& page = *split(block, wanted, type).head;
    page.set_tag({PageState::Allocated, wanted, zone_});
    of(type).pages.add(-wanted.pages());
    return page;
}

// Linux: __rmqueue_smallest().
Page* FreeAreas::take_smallest(Order order, MigrateType type)
{
    const OrderSet large_enough = orders(type).from(order);
    if (large_enough.empty())
        return nullptr;
    return &take(first(large_enough.smallest(), type), type, order);
}

// Like split(), but it keeps whichever half holds `wanted`.
void FreeAreas::carve(Block wanted)
{
    Block block = Block::at(memmap_.head_of(*wanted.head));
    const MigrateType type = memmap_.type_of(*block.head);
    unlink(block, type);
    while (block.order > wanted.order) {
        block = memmap_.aligned_around(*wanted.head, block.order.below());
        link(memmap_.buddy_of(block), type, false);
    }
    wanted.head->set_tag({PageState::Allocated, wanted.order, zone_});
    of(type).pages.add(-wanted.pages());
}

// Takes a free buddy off its list. A buddy of a pageblock or more can have
// another type. It then takes ours, unless one of the two is set aside.
inline bool FreeAreas::absorb(Block buddy, MigrateType type)
{
    if (buddy.order >= memmap_.geometry().pageblock_order) {
        const MigrateType buddy_type = memmap_.type_of(*buddy.head);
        if (buddy_type != type) {
            if (!is_ordinary(type) || !is_ordinary(buddy_type))
                return false;
            retype(buddy, type);
        }
    }
    unlink(buddy, type);
    return true;
}

// Joins `block` with its buddy for as long as the buddy is free and whole.
//
//   free 1   [0] (1) [2 3] [ 4 5 6 7 ]    0 and 2-3 are free, 4-7 is not
//   order 2  ( 0 1 2 3 )   [ 4 5 6 7 ]
//
// Neighbours are not always buddies: 1 and 2 never merge, because the result
// would not be aligned to its size.
inline Block FreeAreas::merge(Block block, MigrateType type)
{
    while (block.order < memmap_.geometry().max_order) {
        const Block buddy = memmap_.buddy_of(block);
        if (!is_free(buddy) || !absorb(buddy, type))
            break;
        max(block.head, buddy.head)->make_tail();
        block = {min(block.head, buddy.head), block.order.above()};
        events_.emit(event::Merged{block});
    }
    return block;
}

// True if one more free, that of its buddy, would merge `block` twice over. Such
// a block waits at the back of its list, where it is taken last.
//
// Linux: buddy_merge_likely().
inline bool FreeAreas::likely_to_merge(Block block) const
{
    const Order parent = block.order.above();
    return parent < memmap_.geometry().max_order &&
           is_free(memmap_.buddy_of(memmap_.aligned_around(*block.head, parent)));
}

// Linux: __free_one_page().
void FreeAreas::give(Block block, MigrateType type, Placement placement)
{
    of(type).pages.add(block.pages());
    block = merge(block, type);
    const bool at_back = placement == Placement::Back || likely_to_merge(block);
    link(block, type, at_back);
    events_.emit(event::Listed{block, type, at_back});
}

void FreeAreas::place(Block block, MigrateType type)
{
    of(type).pages.add(block.pages());
    link(block, type, true);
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
        .total = pages(Unmovable) + pages(Movable) + pages(Reclaimable) + highatomic + cma,
        .highatomic = highatomic,
        .cma = cma,
        .ordinary_orders = orders(Unmovable) | orders(Movable) | orders(Reclaimable),
        .highatomic_orders = orders(HighAtomic),
        .cma_orders = orders(Cma),
    };
}

} // namespace smm
