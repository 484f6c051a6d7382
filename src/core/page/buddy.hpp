// SPDX-License-Identifier: GPL-2.0
// The buddy algorithm: how FreeAreas splits and merges. Only the files that
// take or give blocks include it, and each gets it inline.
#pragma once

#include "core/base/hints.hpp"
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
    typed.orders.set(typed.orders.get_locked() | list.bit);
    block.head->set_tag(free_tag(block.order));
}

inline void FreeAreas::TypedLists::unlink(Page& head, FreeList& list)
{
    List<Page>::remove(head);
    list.length.add(-1);
    if (list.length.get_locked() == 0)
        orders.add(-list.bit);
}

inline void FreeAreas::unlink(Block block, MigrateType type)
{
    of(type).unlink(*block.head, of(type).lists[block.order.value]);
}

// Cuts `block` in two until it has order `wanted`, and lists each upper half.
//
//   order 3  [ 0 1 2 3 4 5 6 7 ]
//   order 1  [ 0 1 ] [2 3] [4 5 6 7]     the caller keeps 0-1
//
// Linux: expand() in mm/page_alloc.c.
inline void FreeAreas::split(Block block, Order wanted, MigrateType type)
{
    TypedLists& typed = of(type);
    typed.orders.set(OrderSet(typed.orders.get_locked()).with_range(wanted, block.order).bits());

    BlockTag tag = free_tag(block.order);
    FreeList* list = &typed.lists[block.order.value];
    for (Pages half = block.pages() >> 1; half >= wanted.pages(); half >>= 1) {
        Page& upper = block.head[half];
        tag = tag.one_order_down();
        upper.set_tag(tag);
        (--list)->blocks.push_front(upper);
        list->length.add(1);
    }
}

// Linux: page_del_and_expand().
[[gnu::always_inline]] inline Page& FreeAreas::take(Block block, MigrateType type, Order wanted)
{
    if (is_watched()) [[unlikely]]
        announce_take(block, type, wanted);
    unlink(block, type);
    of(type).pages.add(-wanted.pages());
    block.head->set_tag(free_tag(wanted).changed(PageState::Free, PageState::Allocated));
    split(block, wanted, type);
    return *block.head;
}

// Linux: __rmqueue_smallest().
[[gnu::always_inline]] inline Page* FreeAreas::take_smallest(Order order, MigrateType type)
{
    const OrderSet large_enough = orders(type).from(order);
    if (large_enough.empty())
        return nullptr;
    return never_null(&take(first(large_enough.smallest(), type), type, order));
}

inline Page& FreeAreas::take_first_whole(Order order, MigrateType type)
{
    const Block block = first(order, type);
    unlink(block, type);
    of(type).pages.add(-block.pages());
    return *block.head;
}

// Each of those calls would take the next piece of what the first has split.
[[gnu::always_inline]] inline Block FreeAreas::take_run(Order order, Pages most, MigrateType type)
{
    const Order smallest = orders(type).from(order).smallest();
    const Order run = min(smallest, Order{order.value + unsigned(std::bit_width(u64(most))) - 1});
    return {&take(first(smallest, type), type, run), run};
}

// Joins `block` with its buddy for as long as the buddy is free and whole.
//
//   free 1   [0] (1) [2 3] [ 4 5 6 7 ]    0 and 2-3 are free, 4-7 is not
//   order 2  ( 0 1 2 3 )   [ 4 5 6 7 ]
//
// Neighbours are not always buddies: 1 and 2 never merge, because the result
// would not be aligned to its size.
[[gnu::always_inline]] inline Block FreeAreas::merge(Block block, MigrateType type, Order limit)
{
    TypedLists& typed = held_whole(of(type));
    FreeList* list = &typed.lists[block.order.value];
    for (BlockTag wanted = free_tag(block.order); block.order < limit;
         wanted = wanted.one_order_up()) {
        const Block buddy = Memmap::buddy_of(block);
        if (buddy.head->tag() != wanted)
            break;
        // From a pageblock up, a buddy can have another type.
        if (block.order >= geometry_.pageblock_order && memmap_.type_of(*buddy.head) != type &&
            !adopt(*buddy.head, type)) [[unlikely]]
            break;
        typed.unlink(*buddy.head, *list++);
        block = Memmap::join(block, buddy);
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
    return parent < geometry_.max_order &&
           is_free(Memmap::buddy_of(Memmap::aligned_around(*block.head, parent)));
}

[[gnu::always_inline]] inline void FreeAreas::list_merged(Block given, Block merged,
                                                          MigrateType type, Placement placement)
{
    if (is_watched()) [[unlikely]]
        return list_watched(given, merged, type, placement);
    link(merged, type, placement == Placement::Back || likely_to_merge(merged));
}

// Linux: __free_one_page().
[[gnu::always_inline]] inline void FreeAreas::give(Block block, MigrateType type,
                                                   Placement placement)
{
    of(type).pages.add(block.pages());
    if (trap_ && suits_trap(block, type)) [[unlikely]]
        return give_to_trap(block, type, placement);

    list_merged(block, merge(block, type, geometry_.max_order), type, placement);
}

} // namespace smm
