// SPDX-License-Identifier: GPL-2.0
// Two free buddies would merge, so each free block needs a buddy with a page in
// use. That buddy can hold smaller free blocks, and one page serves them all:
//
//   [ x ][ 0 ][  1  ][     2     ]     x is in use; the others are free, of that order
//
// Packing them so needs the least room, and touches the fewest descriptors.
#include "console/mirror/shape.hpp"

namespace smm {
namespace {

// From the bottom up: a partly used block has two halves, of which at most one is free.
Pages mixed_pageblocks_for(const PerOrder& free, Geometry geometry)
{
    Pages mixed = 0;
    for (unsigned order = 0; order < geometry.pageblock_order.value; ++order)
        mixed = max(free[order], divide_up(free[order] + mixed, 2));
    return mixed;
}

Pages pageblocks_for(const PerOrder& free, Geometry geometry)
{
    const unsigned pageblock = geometry.pageblock_order.value;
    Pages pageblocks = mixed_pageblocks_for(free, geometry);
    for (unsigned order = pageblock; order < order_count; ++order)
        pageblocks += free[order] << (order - pageblock);
    return pageblocks;
}

Pages most_managed(const Zone& zone, const ZoneShape& shape)
{
    return zone.managed() - (zone.present() - shape.present.value_or(zone.present()));
}

// Writes the descriptors of blocks that have been taken off the free lists.
class Painter : Pinned {
public:
    Painter(Zone& zone, const ZoneShape& shape)
        : zone_(zone), geometry_(zone.memmap().geometry()), free_(shape.free)
    {
        const Pages managed = shape.managed.value_or(most_managed(zone, shape));
        in_use_ = managed - shape.free_pages();
        to_reserve_ = most_managed(zone, shape) - managed;
        for (const MigrateType type : all_migrate_types) {
            const size_t index = index_of(type);
            if (type != MigrateType::Movable)
                spare_[index] = shape.pageblocks[index] - pageblocks_for(free_[index], geometry_);
        }
    }

    void free(Block block, MigrateType type)
    {
        set_type(block, type);
        zone_.areas_locked().place(block, type);
    }

    void mix(Block pageblock, MigrateType type)
    {
        set_type(pageblock, type);
        scatter(pageblock, type);
    }

    // A block with nothing free. A piece of a pageblock keeps the type it has.
    void fill(Block block)
    {
        const Order step = geometry_.pageblock_order;
        for (Page* head = block.head; block.order >= step && head != block.end();
             head += step.pages())
            set_type({head, step}, next_spare_type());
        occupy(block);
    }

private:
    void scatter(Block block, MigrateType type)
    {
        PerOrder& left = free_[index_of(type)];
        bool any = false;
        for (unsigned order = 0; order < block.order.value && !any; ++order)
            any = left[order] > 0;
        if (!any)
            return occupy(block);

        const Block upper = block.upper_half();
        const bool upper_is_free = left[upper.order.value] > 0;
        left[upper.order.value] -= upper_is_free ? 1 : 0;
        scatter(block.lower_half(), type);
        if (upper_is_free)
            zone_.areas_locked().place(upper, type);
        else
            scatter(upper, type);
    }

    // The pages in use come first, then the reserved ones, then the holes.
    void occupy(Block block)
    {
        Pages& budget = in_use_ > 0 ? in_use_ : to_reserve_;
        if (budget > 0 && budget < block.pages()) {
            occupy(block.lower_half());
            return occupy(block.upper_half());
        }
        const PageState state = in_use_ > 0       ? PageState::Allocated
                                : to_reserve_ > 0 ? PageState::Reserved
                                                  : PageState::Hole;
        budget -= block.pages();
        block.head->set_tag({state, block.order, zone_.id()});
        block.head->owner_data.set(0);
        if (state == PageState::Allocated)
            block.head->refcount.set(1);
        else
            zone_.withdraw(block.pages(), state);
    }

    // The rarest types first, in case there are too few pageblocks for all.
    MigrateType next_spare_type()
    {
        for (size_t index = spare_.size(); index-- > 0;) {
            if (spare_[index]-- > 0)
                return all_migrate_types[index];
        }
        return MigrateType::Movable;
    }

    void set_type(Block block, MigrateType type)
    {
        zone_.memmap().set_type(block, type);
        if (type == MigrateType::HighAtomic)
            zone_.highatomic_locked().gain(block);
        if (type == MigrateType::Cma)
            zone_.add_cma(block.pages());
    }

    Zone& zone_;
    Geometry geometry_;
    PerMigrateType<PerOrder> free_;
    PerMigrateType<Pages> spare_{};
    Pages in_use_ = 0;
    Pages to_reserve_ = 0;
};

// Deals out whole pageblocks, the largest blocks first. With no painter it only
// finds out whether all would fit.
class Dealer : Pinned {
public:
    // If `tight`, large buddies may both be free, as in Linux when their types differed.
    Dealer(const ZoneShape& shape, Geometry geometry, bool tight, Painter* painter)
        : pageblock_(geometry.pageblock_order), tight_(tight), painter_(painter)
    {
        for (size_t type = 0; type < all_migrate_types.size(); ++type) {
            for (unsigned order = pageblock_.value; order < order_count; ++order)
                free_[order][type] = shape.free[type][order];
            mixed_[type] = mixed_pageblocks_for(shape.free[type], geometry);
        }
    }

    // True if the whole block became free.
    bool deal(Block block, bool may_be_free = true)
    {
        if (const auto type = may_be_free ? take(free_[block.order.value]) : std::nullopt) {
            if (painter_ != nullptr)
                painter_->free(block, *type);
            return true;
        }
        if (block.order > pageblock_ && has_smaller_than(block.order)) {
            const bool lower_is_free = deal(block.lower_half());
            deal(block.upper_half(), tight_ || !lower_is_free);
        } else if (const auto type = block.order == pageblock_ ? take(mixed_) : std::nullopt) {
            if (painter_ != nullptr)
                painter_->mix(block, *type);
        } else if (painter_ != nullptr) {
            painter_->fill(block);
        }
        return false;
    }

    bool done() const { return !has_smaller_than(order_limit.above()); }

private:
    using Stock = PerMigrateType<Pages>;

    static std::optional<MigrateType> take(Stock& stock)
    {
        for (const MigrateType type : all_migrate_types) {
            if (stock[index_of(type)] > 0) {
                --stock[index_of(type)];
                return type;
            }
        }
        return std::nullopt;
    }

    bool has_smaller_than(Order limit) const
    {
        for (unsigned order = pageblock_.value; order < limit.value; ++order) {
            if (free_[order] != Stock{})
                return true;
        }
        return mixed_ != Stock{};
    }

    std::array<Stock, order_count> free_{};
    Stock mixed_{};
    Order pageblock_;
    bool tight_;
    Painter* painter_;
};

// Deals each of the zone's free blocks, and says whether that placed everything.
// It can't be interrupted, since half a shape would be of no use.
Result<bool> deal_zone(Zone& zone, const ZoneShape& shape, bool tight, Painter* painter)
{
    const Memmap& memmap = zone.memmap();
    const Owned<Dealer> dealer =
        TRY(Owned<Dealer>::create(shape, memmap.geometry(), tight, painter));
    for (Pfn pfn = zone.pfns().start; pfn < zone.pfns().end; smm_host_yield()) {
        const Guard guard(zone.lock());
        Page* const page = memmap.find(pfn);
        if (page == nullptr) {
            pfn = {round_up(pfn.value + 1, memmap.section_order().pages())};
            continue;
        }
        const Block block = Block::at(memmap.head_of(*page));
        pfn = memmap.pfns_of(block).end;
        if (block.head != page || page->state() != PageState::Free)
            continue;
        if (painter != nullptr)
            zone.areas_locked().carve(block);
        dealer->deal(block);
    }
    return dealer->done();
}

Result<> check_sizes(const Zone& zone, const ZoneShape& shape)
{
    const Pages present = shape.present.value_or(zone.present());
    const Pages room = most_managed(zone, shape);
    const Pages managed = shape.managed.value_or(room);
    if (present > zone.present())
        return Error(Cause::TooLarge, "present is at most the zone's {} pages, not {}",
                     zone.present(), present);
    if (managed > room)
        return Error(Cause::TooLarge, "managed is at most {} pages here, not {}", room, managed);
    if (managed < max(shape.free_pages(), 1))
        return Error(Cause::TooLarge, "{} pages can't be free in a zone that manages {}",
                     shape.free_pages(), managed);
    return {};
}

} // namespace

Pages ZoneShape::free_pages() const
{
    Pages pages = 0;
    for (const PerOrder& blocks : free)
        pages += pages_in(blocks);
    return pages;
}

Pages ZoneShape::pages_needed(Geometry geometry) const
{
    Pages needed = 0;
    for (const MigrateType type : all_migrate_types) {
        const Pages promised = is_ordinary(type) ? 0 : pageblocks[index_of(type)];
        needed += max(pageblocks_for(free[index_of(type)], geometry), promised);
    }
    return needed * geometry.pageblock_order.pages();
}

Result<> apply_shape(Zone& zone, const ZoneShape& shape)
{
    if (zone.free_pages() != zone.managed() || zone.reserved_highatomic() > 0)
        return Error(Cause::Busy, "zone {} is in use; shape it straight after `boot`", zone.type());
    if (zone.cma() > 0)
        return Error(Cause::Invalid, "zone {} has a CMA area; leave it out, and give cma= here",
                     zone.type());
    TRY(check_sizes(zone, shape));

    const bool tight = !TRY(deal_zone(zone, shape, false, nullptr));
    const Pages needed = shape.pages_needed(zone.memmap().geometry());
    if (needed > zone.managed() || (tight && !TRY(deal_zone(zone, shape, true, nullptr))))
        return Error(Cause::TooLarge,
                     "that does not fit zone {}: to keep the blocks from merging it needs {}K, "
                     "aligned to the largest block",
                     zone.type(), to_kib(needed));

    const Owned<Painter> painter = TRY(Owned<Painter>::create(zone, shape));
    TRY(deal_zone(zone, shape, tight, painter.get()));
    return {};
}

ZoneReserves ZoneReserves::of(const Zone& zone)
{
    ZoneReserves reserves{
        {zone.watermark(Mark::Min), zone.watermark(Mark::Low), zone.watermark(Mark::High)},
        zone.boost()};
    for (const ZoneType highest : all_zone_types)
        reserves.lowmem_reserve[index_of(highest)] = zone.lowmem_reserve(highest);
    return reserves;
}

Result<> apply_reserves(PageAllocator& pages, Zone& zone, const ZoneReserves& reserves)
{
    const auto [min, low, high] = reserves.marks;
    const Pages boost = reserves.boost;
    if (boost > min || min > low || low > high)
        return Error(Cause::Invalid, "boost {}, min {}, low {} and high {} must not descend", boost,
                     min, low, high);
    zone.set_watermarks({min - boost, low - boost, high - boost});
    pages.update_pcp_limits();
    zone.set_boost(boost);
    zone.set_lowmem_reserve(reserves.lowmem_reserve);
    return {};
}

} // namespace smm
