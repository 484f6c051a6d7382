// SPDX-License-Identifier: GPL-2.0
#include "core/page/block_search.hpp"

#include "core/page/buddy.hpp"

namespace smm {
namespace {

// Whom a type borrows from. Movable pageblocks are the kernel's last choice:
// they are the ones that compaction could still empty.
//
// Linux: fallbacks[].
struct Lenders {
    MigrateType first;
    MigrateType second;
};

Lenders lenders_for(MigrateType type)
{
    using enum MigrateType;
    if (type == Movable)
        return {Reclaimable, Unmovable};
    return {type == Unmovable ? Reclaimable : Unmovable, Movable};
}

} // namespace

Page* BlockSearch::next()
{
    if (cma_holds_most()) {
        if (Page* page = take_from(Source::Cma))
            return page;
    }
    for (const Source source : {Source::Own, Source::Cma, Source::Claim, Source::Steal}) {
        if (source < source_)
            continue;
        if (Page* page = take_from(source)) {
            // A claim stocks our own lists.
            source_ = source == Source::Claim ? Source::Own : source;
            return page;
        }
    }
    return nullptr;
}

// Movable pages then go to CMA first, to leave the rest for those who can't.
bool BlockSearch::cma_holds_most() const
{
    const Pages cma = areas_.pages(MigrateType::Cma);
    return cma > 0 && cma > areas_.free_pages() / 2;
}

inline Page* BlockSearch::take_from(Source source)
{
    switch (source) {
    case Source::Own:
        return take_own();
    case Source::Cma:
        return demand_.may(AllocFlag::Cma) ? areas_.take_smallest(demand_.order, MigrateType::Cma)
                                           : nullptr;
    case Source::Claim:
        return claim();
    case Source::Steal:
        return demand_.may(AllocFlag::NoFragment) ? nullptr : steal();
    }
    return nullptr;
}

inline Page* BlockSearch::take_own()
{
    if (Referee* referee = zone_.referee()) [[unlikely]] {
        if (const std::optional<Block> block = referee->choose(demand_.order, demand_.type))
            return &areas_.take(*block, demand_.type, demand_.order);
    }
    return areas_.take_smallest(demand_.order, demand_.type);
}

// A policy's fallback. Null if it would mix a pageblock, and that is not allowed yet.
Page* BlockSearch::take_loan(Loan loan)
{
    const Block block = loan.block;
    const MigrateType lender = zone_.memmap().type_of(*block.head);
    const Block pageblock = zone_.memmap().pageblock_of(*block.head);
    const Block area = block.order >= pageblock.order ? block : pageblock;
    const bool claims = loan.claims_pageblock && zone_.spans(area);
    if (demand_.may(AllocFlag::NoFragment) && (block.order < pageblock.order || !claims))
        return nullptr;

    if (block.order < pageblock.order)
        zone_.boost_watermarks_locked(demand_.may(AllocFlag::Kswapd));
    if (claims) {
        zone_.events().emit<event::Claiming>(area, lender, demand_.type);
        areas_.retype(area, demand_.type);
    }
    Page& page = areas_.take(block, claims ? demand_.type : lender, demand_.order);
    zone_.events().emit<event::FellBack>(Block{&page, demand_.order}, block.order, demand_.type,
                                         lender, claims);
    return &page;
}

// Starts from the largest free block, whose pageblock is likeliest to be empty.
// A movable request does not claim through a small block: its pages do no
// lasting harm where they land, because they can be moved out again.
//
// Linux: __rmqueue_claim(), can_steal_fallback().
Page* BlockSearch::claim()
{
    if (Referee* referee = zone_.referee()) [[unlikely]] {
        if (const std::optional<Loan> loan = referee->borrow(demand_.order, demand_.type))
            return take_loan(*loan);
    }

    const Order pageblock_order = zone_.memmap().geometry().pageblock_order;
    Order smallest = demand_.order;
    if (demand_.may(AllocFlag::NoFragment))
        smallest = max(smallest, pageblock_order);
    if (demand_.type == MigrateType::Movable)
        smallest = max(smallest, Order{pageblock_order.value / 2});

    for (OrderSet left = orders_on_offer(smallest); !left.empty();
         left = left.without(left.largest())) {
        const Order order = left.largest();
        const MigrateType lender = lender_at(order);
        if (Page* page = claim_around(areas_.first(order, lender), lender)) {
            zone_.events().emit<event::FellBack>(Block{page, demand_.order}, order, demand_.type,
                                                 lender, true);
            return page;
        }
    }
    return nullptr;
}

// Linux: try_to_steal_block().
Page* BlockSearch::claim_around(Block block, MigrateType lender)
{
    const Block pageblock = zone_.memmap().pageblock_of(*block.head);
    if (block.order >= pageblock.order) {
        zone_.events().emit<event::Claiming>(block, lender, demand_.type);
        areas_.retype(block, demand_.type);
        return &areas_.take(block, demand_.type, demand_.order);
    }

    // Whether or not the claim succeeds, a pageblock is about to be mixed.
    zone_.boost_watermarks_locked(demand_.may(AllocFlag::Kswapd));
    if (!zone_.spans(pageblock) || !mostly_ours(pageblock, lender))
        return nullptr;
    areas_.retype(pageblock, demand_.type);
    return areas_.take_smallest(demand_.order, demand_.type);
}

// A pageblock changes type if half of it is free, or holds pages like ours.
// Nothing records the type of an allocated page, so that is a guess: pages on
// the LRU are movable, and any others in a Movable pageblock are intruders like us.
bool BlockSearch::mostly_ours(Block pageblock, MigrateType lender) const
{
    Pages free = 0;
    Pages movable = 0;
    for (const Block block : BlockWalk(pageblock)) {
        free += block.head->state() == PageState::Free ? block.pages() : 0;
        movable += block.head->is_on_lru() ? block.pages() : 0;
    }

    Pages alike = 0;
    if (demand_.type == MigrateType::Movable)
        alike = movable;
    else if (lender == MigrateType::Movable)
        alike = pageblock.pages() - free - movable;

    const bool ours = free + alike >= pageblock.pages() / 2;
    zone_.events().emit<event::ClaimWeighed>(pageblock, lender, demand_.type, free, alike, ours);
    return ours;
}

// Takes the smallest block that will do, to break up as little as possible.
//
// Linux: __rmqueue_steal().
Page* BlockSearch::steal()
{
    const OrderSet on_offer = orders_on_offer(demand_.order);
    if (on_offer.empty())
        return nullptr;
    const Order order = on_offer.smallest();
    const MigrateType lender = lender_at(order);
    Page& page = areas_.take(areas_.first(order, lender), lender, demand_.order);
    zone_.events().emit<event::FellBack>(Block{&page, demand_.order}, order, demand_.type, lender,
                                         false);
    return &page;
}

OrderSet BlockSearch::orders_on_offer(Order smallest) const
{
    const auto [first, second] = lenders_for(demand_.type);
    return (areas_.orders(first) | areas_.orders(second)).from(smallest);
}

// Linux: find_suitable_fallback().
MigrateType BlockSearch::lender_at(Order order) const
{
    const auto [first, second] = lenders_for(demand_.type);
    return areas_.orders(first).has(order) ? first : second;
}

} // namespace smm
