// SPDX-License-Identifier: GPL-2.0
#include "core/page/highatomic.hpp"

#include "core/page/zone.hpp"

namespace smm {
namespace {

Pages limit_for(Pages managed, Pages pageblock, HighatomicCap cap)
{
    const Pages one_percent = managed / 100;
    if (cap == HighatomicCap::Legacy)
        return one_percent + pageblock;
    return one_percent < pageblock ? 0 : round_up(one_percent, pageblock);
}

Block pageblocks_of(Block block, const Memmap& memmap)
{
    return memmap.aligned_around(*block.head, max(block.order, memmap.geometry().pageblock_order));
}

} // namespace

void HighatomicReserve::grow(Zone& zone, Block allocated, HighatomicCap cap)
{
    const Memmap& memmap = zone.memmap();
    const Block area = pageblocks_of(allocated, memmap);
    if (pages() >= limit_for(zone.managed(), memmap.geometry().pageblock_order.pages(), cap) ||
        !is_ordinary(memmap.type_of(*area.head)) || !zone.spans(area))
        return;

    zone.areas_locked().retype(area, MigrateType::HighAtomic);
    pages_.add(area.pages());
    zone.events().emit<event::HighatomicReserved>(area, pages());
}

bool HighatomicReserve::shrink(Zone& zone, MigrateType type, bool even_the_last)
{
    FreeAreas& areas = zone.areas_locked();
    const OrderSet orders = areas.orders(MigrateType::HighAtomic);
    const bool is_last = pages() <= zone.memmap().geometry().pageblock_order.pages();
    if (orders.empty() || (is_last && !even_the_last))
        return false;

    const Block area =
        pageblocks_of(areas.first(orders.smallest(), MigrateType::HighAtomic), zone.memmap());
    areas.retype(area, type);
    pages_.add(-area.pages());
    zone.events().emit<event::HighatomicReleased>(area, type);
    return true;
}

} // namespace smm
