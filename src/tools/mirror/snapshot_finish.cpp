// SPDX-License-Identifier: GPL-2.0
// What can be settled only when all the files have been read.
#include <algorithm>

#include "console/values.hpp"
#include "tools/mirror/snapshot_reader.hpp"
#include "tools/text/writers.hpp"

namespace smm::tools {
namespace {

using Protections = std::vector<std::pair<ZoneSnapshot*, std::vector<Pages>>>;

size_t column_of(const std::set<ZoneType>& built, ZoneType type)
{
    return size_t(std::distance(built.begin(), built.upper_bound(type)));
}

// `protection` has a column for each zone that the kernel was built with, and the
// file may not name them all. A spare column is a DMA zone's if that fits the
// rule that no zone is protected from itself; otherwise it is ZONE_DEVICE's.
std::set<ZoneType> zones_built_with(const Protections& rows, bool has_device)
{
    std::set<ZoneType> built{ZoneType::Normal, ZoneType::Movable};
    for (const auto& [zone, row] : rows)
        built.insert(zone->type);
    for (const ZoneType guess : {ZoneType::Dma, ZoneType::Dma32}) {
        std::set<ZoneType> more = built;
        more.insert(guess);
        const auto fits = [&](const auto& entry) {
            const auto& [zone, row] = entry;
            return row.empty() || (more.size() + (has_device ? 1 : 0) <= row.size() &&
                                   row[column_of(more, zone->type) - 1] == 0);
        };
        if (std::ranges::all_of(rows, fits))
            built = more;
    }
    return built;
}

// A zone type that the kernel lacks stands for the next lower one.
void store_protections(const Protections& rows, bool has_device)
{
    const std::set<ZoneType> built = zones_built_with(rows, has_device);
    for (const auto& [zone, row] : rows) {
        if (row.empty())
            continue;
        PerZoneType<Pages>& reserve = zone->lowmem_reserve.emplace();
        for (const ZoneType type : all_zone_types) {
            const size_t column = min(column_of(built, type), row.size());
            reserve[index_of(type)] = column == 0 ? 0 : row[column - 1];
        }
    }
}

} // namespace

Evidence SnapshotReader::finish()
{
    if (facts_ == 0)
        throw Failure((names_.empty() ? "the files" : names_) +
                      ": no buddyinfo, pagetypeinfo or zoneinfo here; their zones start with "
                      "`Node 0, zone`");
    name_cut_section();
    store_sections();
    drop_empty_zones();
    settle_geometry();
    spread_cpus();
    return {std::move(snapshot_), std::move(figures_)};
}

// A paste often starts below the first heading. That zone comes before the next named one.
void SnapshotReader::name_cut_section()
{
    if (sections_.empty() || !sections_[0].zone.empty())
        return;
    Result<ZoneType> next = parse_zone_type(sections_.size() > 1 ? sections_[1].zone : "");
    Section& cut = sections_[0];
    cut.node = sections_.size() > 1 ? sections_[1].node : 0;
    ZoneType type = ZoneType::Normal;
    if (next.ok() && next.value() <= ZoneType::Normal) {
        const auto spanned = cut.fields.find("spanned");
        const bool small = spanned != cut.fields.end() && spanned->second <= to_pages(16 * mib);
        type = next.value() == ZoneType::Dma32 || small ? ZoneType::Dma : ZoneType::Dma32;
    }
    cut.zone = name_of(type);
    if (seen_.contains(formatted("node {} {}zoneinfo", cut.node, type)))
        throw Failure("zoneinfo starts in a zone whose `Node N, zone NAME` line is missing");
    note(formatted("zoneinfo's first zone has no heading, and is taken as node {} {}", cut.node,
                   type));
}

void SnapshotReader::store_sections()
{
    Protections protections;
    bool has_device = false;
    for (const Section& section : sections_) {
        has_device = has_device || section.zone == "Device";
        ZoneSnapshot* const zone = zone_named(section.node, section.zone);
        if (zone == nullptr)
            continue;
        for (const auto& [name, field] : zoneinfo_fields) {
            if (const auto found = section.fields.find(name); found != section.fields.end())
                zone->*field = found->second;
        }
        figures_.zones[{section.node, zone->type}] = section.counters;
        protections.emplace_back(zone, section.protection);
    }
    store_protections(protections, has_device);
}

// Linux lists empty zones in zoneinfo alone.
void SnapshotReader::drop_empty_zones()
{
    must(snapshot_->for_each_zone([&](const ZoneSnapshot& zone) {
        const std::optional<Pages> size = zone.managed ? zone.managed : zone.present;
        if (zone.blocks || zone.has_typed || size.value_or(0) > 0 || zone.free.value_or(0) > 0)
            return Result<>();
        if (!size && !zone.free)
            zone.note(snapshot_->notes).write("left out: no size or free pages are given\n");
        snapshot_->drop(zone.node, zone.type);
        return Result<>();
    }));
}

// Kernels with more than 11 orders have them to make room for a huge page.
void SnapshotReader::settle_geometry()
{
    const Geometry usual;
    Geometry& geometry = snapshot_->geometry;
    geometry.max_order = orders_ ? Order{unsigned(*orders_) - 1} : usual.max_order;
    const Order likely =
        geometry.max_order > usual.max_order ? geometry.max_order : usual.pageblock_order;
    geometry.pageblock_order.value =
        unsigned(clamp(pageblock_order_.value_or(likely.value), 1, geometry.max_order.value));
}

void SnapshotReader::spread_cpus()
{
    std::set<unsigned> found;
    must(snapshot_->for_each_zone([&](const ZoneSnapshot& zone) {
        found.insert(zone.node.value);
        return Result<>();
    }));
    const std::vector<unsigned> nodes(found.begin(), found.end());
    const size_t cpus = max<size_t>(snapshot_->cpus, nodes.size());
    for (size_t cpu = 0; cpu < cpus && !nodes.empty(); ++cpu)
        snapshot_->add_cpu(cpu, nodes[cpu * nodes.size() / cpus]);
}

} // namespace smm::tools
