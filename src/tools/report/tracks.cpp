// SPDX-License-Identifier: GPL-2.0
#include "tools/report/tracks.hpp"

#include <algorithm>

#include "tools/text/writers.hpp"

namespace smm::tools {
namespace {

constexpr size_t most_blocks_named = 6;

Pages length_of(const List<Page>& list)
{
    Pages length = 0;
    for (auto at = list.begin(); at != list.end(); ++at)
        ++length;
    return length;
}

} // namespace

void Tracks::update(size_t step, Machine& machine, const Changes& changes)
{
    step_ = step;
    const std::span<Zone* const> zones = machine.pages().zones();
    for (size_t index = 0; index < zones.size(); ++index) {
        const Zone& zone = *zones[index];
        if (changes.touch(zone))
            record_zone(index, zone);
        for (CpuId cpu; cpu.value < machine.pages().cpus(); ++cpu.value) {
            if (changes.touch(cpu))
                record_pcp(index, zone, cpu);
        }
    }
}

void Tracks::record(const Key& key)
{
    const auto found = tracks_.find(key);
    const std::span<const i64> latest =
        found != tracks_.end() ? std::span(found->second.back()).subspan(1) : std::span<i64>();
    if (!std::ranges::equal(latest, row_)) {
        row_.insert(row_.begin(), i64(step_));
        tracks_[key].push_back(row_);
    }
    row_.clear();
}

void Tracks::add_front_of(const List<Page>& list, const Memmap& memmap)
{
    size_t named = 0;
    for (auto at = list.begin(); at != list.end() && named < most_blocks_named; ++at, ++named)
        row_.push_back(memmap.pfn_of(*at).value);
}

void Tracks::record_zone(size_t index, const Zone& zone)
{
    row_ = {zone.free_pages(),
            zone.watermark(Mark::Min),
            zone.watermark(Mark::Low),
            zone.watermark(Mark::High),
            zone.boost(),
            zone.managed(),
            zone.areas().pages(MigrateType::HighAtomic),
            zone.areas().pages(MigrateType::Cma),
            zone.lowmem_reserve(ZoneType::Normal),
            zone.present()};
    record({Kind::Zone, {index}});

    for (const MigrateType type : all_migrate_types) {
        for (Order order; order <= zone.memmap().geometry().max_order; order = order.above()) {
            if (const Pages blocks = zone.areas().blocks(order, type); blocks > 0) {
                row_ = {blocks};
                add_front_of(zone.areas().list(order, type), zone.memmap());
            }
            record({Kind::FreeList, {index, index_of(type), order.value}});
        }
    }
}

// Only this thread uses the machine, so the lists need no lock.
void Tracks::record_pcp(size_t index, const Zone& zone, CpuId cpu)
{
    const PerCpuPages& pcp = zone.pcp(cpu);
    if (pcp.count() == 0 && !tracks_.contains({Kind::Pcp, {index, cpu.value}}))
        return;
    row_ = {pcp.count(), pcp.sizer().high(), pcp.sizer().limits().batch};
    record({Kind::Pcp, {index, cpu.value}});

    for (size_t number = 0; number < PerCpuPages::list_count; ++number) {
        if (const List<Page>& list = pcp.list_locked(number); !list.empty()) {
            row_ = {length_of(list)};
            add_front_of(list, zone.memmap());
        }
        record({Kind::PcpList, {index, cpu.value, number}});
    }
}

std::vector<std::pair<std::string, const Tracks::Track*>> Tracks::by_name() const
{
    constexpr std::array<Text, 4> formats{"zone {}", "free {} {} {}", "pcp {} {}",
                                          "pcp-list {} {} {}"};
    std::vector<std::pair<std::string, const Track*>> named;
    for (const auto& [key, track] : tracks_) {
        const auto& [kind, numbers] = key;
        named.emplace_back(formatted(formats[size_t(kind)], numbers[0], numbers[1], numbers[2]),
                           &track);
    }
    return named;
}

} // namespace smm::tools
