// SPDX-License-Identifier: GPL-2.0
#include "console/mirror/snapshot.hpp"

namespace smm {
namespace {

using Lists = PerMigrateType<PerOrder>;

constexpr size_t movable = index_of(MigrateType::Movable);
constexpr size_t cma_type = index_of(MigrateType::Cma);
constexpr size_t highatomic = index_of(MigrateType::HighAtomic);

Pages pages_in(const Lists& lists)
{
    Pages pages = 0;
    for (const PerOrder& blocks : lists)
        pages += smm::pages_in(blocks);
    return pages;
}

void add_largest_blocks(PerOrder& blocks, Pages pages, Order largest)
{
    for (unsigned order = min(largest, order_limit).value + 1; order-- > 0;) {
        blocks[order] += pages >> order;
        pages %= Pages{1} << order;
    }
}

// The list that is likeliest to be miscounted: a capped one, else the longest.
Pages& vaguest_list(const ZoneSnapshot& zone, Lists& lists, Order order, bool to_grow)
{
    size_t longest = movable;
    for (size_t type = 0; type < lists.size(); ++type) {
        if (to_grow && zone.capped[type].has(order))
            return lists[type][order.value];
        if (lists[type][order.value] > lists[longest][order.value] &&
            (!to_grow || type < ordinary_migrate_types))
            longest = type;
    }
    return lists[longest][order.value];
}

OrderSet capped_orders(const ZoneSnapshot& zone)
{
    OrderSet orders;
    for (const OrderSet capped : zone.capped)
        orders = orders | capped;
    return orders;
}

// Makes the lists add up to buddyinfo. False if that took more than filling in capped ones.
bool match_totals(const ZoneSnapshot& zone, Lists& lists)
{
    bool agreed = true;
    for (Order order; order <= order_limit; order = order.above()) {
        Pages missing = (*zone.blocks)[order.value];
        for (const PerOrder& blocks : lists)
            missing -= blocks[order.value];
        agreed = agreed && (missing == 0 || (missing > 0 && capped_orders(zone).has(order)));
        while (missing != 0) {
            Pages& list = vaguest_list(zone, lists, order, missing > 0);
            const Pages change = max(missing, -list);
            list += change;
            missing -= change;
        }
    }
    return agreed;
}

void uncap(const ZoneSnapshot& zone, Lists& lists, Writer& notes)
{
    const Order order = capped_orders(zone).smallest();
    const Pages unseen = zone.free.value_or(0) - pages_in(lists);
    if (unseen > 0)
        vaguest_list(zone, lists, order, true) += unseen >> order.value;
    zone.note(notes).print("pagetypeinfo stopped counting at order {}, so {}; buddyinfo has the "
                           "true count\n",
                           order,
                           unseen > 0 ? "the rest of zoneinfo's free pages are put there"
                                      : "more is free than here");
}

// CMA and highatomic pageblocks are the last to be broken up, so they get the largest blocks.
void set_aside(Lists& lists, size_t type, Pages pages)
{
    for (size_t order = order_count; order-- > 0;) {
        const Pages blocks = min(lists[movable][order], pages >> order);
        lists[movable][order] -= blocks;
        lists[type][order] += blocks;
        pages -= blocks << order;
    }
}

void guess_blocks(const ZoneSnapshot& zone, Lists& lists, Geometry geometry)
{
    const Pages free = zone.free.value_or(zone.managed.value_or(zone.present.value_or(0)));
    const Pages cma = min(zone.free_cma.value_or(0), free);
    add_largest_blocks(lists[cma_type], cma, geometry.max_order);
    add_largest_blocks(lists[movable], free - cma, geometry.max_order);
}

} // namespace

void ZoneSnapshot::reconcile(Lists& lists, Geometry geometry, Writer& notes) const
{
    lists = typed;
    if (blocks && !match_totals(*this, lists) && has_typed)
        note(notes).write("pagetypeinfo does not add up to buddyinfo, whose counts are used\n");
    if (blocks && !has_typed)
        set_aside(lists, cma_type, free_cma.value_or(0));
    if (!blocks && !capped_orders(*this).empty())
        uncap(*this, lists, notes);
    if (!blocks && !has_typed)
        guess_blocks(*this, lists, geometry);
    if (!has_typed)
        set_aside(lists, highatomic, free_highatomic.value_or(0));

    // Linux's counter lags a little, and the files are not read at one instant.
    const Pages listed = pages_in(lists) - smm::pages_in(lists[index_of(MigrateType::Isolate)]);
    if (free && max(*free - listed, listed - *free) > max(listed / 100, 256))
        note(notes).print("zoneinfo has {} pages free and the lists have {}, which are used\n",
                          *free, listed);
}

Result<ZoneSnapshot*> Snapshot::zone(u64 node, ZoneType type)
{
    if (node >= max_nodes)
        return Error(Cause::TooLarge, "the shadow has nodes 0 to {}, and this is node {}",
                     max_nodes - 1, node);
    const NodeId id{static_cast<unsigned>(node)};
    Owned<ZoneSnapshot>& slot = zones_[slot_of(id, type)];
    if (!slot) {
        slot = TRY(Owned<ZoneSnapshot>::create());
        slot->node = id;
        slot->type = type;
    }
    return slot.get();
}

void Snapshot::add_cpu(u64 cpu, std::optional<u64> node)
{
    if (cpu >= max_cpus)
        return;
    cpus = max(cpus, static_cast<unsigned>(cpu) + 1);
    if (node && *node < max_nodes)
        cpu_nodes[cpu] = static_cast<u8>(*node);
}

void Snapshot::set_distance(u64 from, u64 to, u64 distance)
{
    if (from < max_nodes && to < max_nodes && distance > Layout::local_distance)
        distances[from][to] = static_cast<u8>(min(distance, 255));
}

} // namespace smm
