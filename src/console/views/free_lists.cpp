// SPDX-License-Identifier: GPL-2.0
// buddyinfo and pagetypeinfo.
#include "console/views/views.hpp"

namespace smm {
namespace {

template <typename Figure>
void print_per_order(Writer& out, Geometry geometry, Figure figure)
{
    for (Order order; order <= geometry.max_order; order = order.above())
        out.print("{:6} ", figure(order));
    out.write("\n");
}

void print_free_by_type(Writer& out, const Zone& zone)
{
    for (const MigrateType type : all_migrate_types) {
        out.print("Node {:4}, zone {:8}, type {:12} ", zone.node(), zone.type(), type);
        print_per_order(out, zone.memmap().geometry(),
                        [&](Order order) { return zone.areas().blocks(order, type); });
    }
}

// A pageblock that is all hole, or unplugged, has no type to speak of.
bool holds_memory(const Memmap& memmap, Page& page)
{
    const Page& head = memmap.head_of(page);
    const bool absent = head.state() == PageState::Hole || head.state() == PageState::Offline;
    return !absent || head.order() < memmap.geometry().pageblock_order;
}

Result<> print_pageblock_counts(Writer& out, const Zone& zone)
{
    const Memmap& memmap = zone.memmap();
    const Pages pageblock = memmap.geometry().pageblock_order.pages();
    std::array<Pages, all_migrate_types.size()> counts{};
    for (Pfn pfn = zone.pfns().start; pfn < zone.pfns().end; pfn = pfn + pageblock) {
        if (Page* page = memmap.find(pfn); page != nullptr && holds_memory(memmap, *page))
            ++counts[index_of(memmap.type_of(*page))];
        TRY(yield());
    }

    out.print("Node {}, zone {:8} ", zone.node(), zone.type());
    for (const Pages count : counts)
        out.print("{:12} ", count);
    out.write("\n");
    return {};
}

Result<> print_types_of_node(Writer& out, const Node& node, Geometry geometry)
{
    out.print("Page block order: {}\nPages per block:  {}\n\n", geometry.pageblock_order,
              geometry.pageblock_order.pages());
    out.print("{:<43} ", "Free pages count per migrate type at order");
    print_per_order(out, geometry, [](Order order) { return order; });
    for (const Zone* zone : node.zones)
        print_free_by_type(out, *zone);

    out.print("\n{:<23}", "Number of blocks type");
    for (const MigrateType type : all_migrate_types)
        out.print("{:12} ", type);
    out.write("\n");
    for (const Zone* zone : node.zones)
        TRY(print_pageblock_counts(out, *zone));
    return {};
}

} // namespace

Result<> print_buddyinfo(Machine& machine, Writer& out)
{
    for (const Zone* zone : machine.pages().zones()) {
        out.print("Node {}, zone {:8} ", zone->node(), zone->type());
        print_per_order(out, machine.pages().geometry(),
                        [&](Order order) { return zone->areas().blocks(order); });
    }
    return {};
}

Result<> print_pagetypeinfo(Machine& machine, Writer& out)
{
    for (const Node* node : machine.pages().nodes()) {
        if (!node->zones.empty())
            TRY(print_types_of_node(out, *node, machine.pages().geometry()));
    }
    return {};
}

} // namespace smm
