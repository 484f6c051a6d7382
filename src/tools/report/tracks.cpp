// SPDX-License-Identifier: GPL-2.0
#include "tools/report/tracks.hpp"

#include <algorithm>

#include "tools/text/writers.hpp"

namespace smm::tools {
namespace {

constexpr size_t most_blocks_named = 6;
constexpr size_t most_slabs_drawn = 12;

Pages length_of(const List<Page>& list)
{
    Pages length = 0;
    for (auto at = list.begin(); at != list.end(); ++at)
        ++length;
    return length;
}

} // namespace

void Tracks::update(size_t step, Machine& machine, Changes& changes)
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
    record_caches(machine, changes);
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
            zone.reserved_highatomic()};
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

void Tracks::record_caches(Machine& machine, Changes& changes)
{
    std::set<size_t> gone = std::exchange(cache_ids_, {});
    for (SlabCache& cache : machine.slabs().caches()) {
        const std::set<Page*>& heads = changes.slabs_of(cache);
        if (heads.empty())
            continue;
        cache_ids_.insert(cache.id().value);
        gone.erase(cache.id().value);
        if (changes.touch(cache)) {
            add_cache(cache, heads, machine.pages().memmap());
            record({Kind::Cache, {cache.id().value}});
        }
    }
    for (const size_t id : gone)
        record({Kind::Cache, {id}});
}

// Slabs that CPUs hold come first, since only a few are drawn.
void Tracks::add_cache(SlabCache& cache, const std::set<Page*>& heads, const Memmap& memmap)
{
    const CacheUsage usage = cache.usage();
    row_ = {strings_.id_of(cache.name()), i64(cache.layout().stride), usage.slabs, usage.objects,
            usage.live()};
    size_t drawn = 0;
    for (const SlabPlace place :
         {SlabPlace::Active, SlabPlace::CpuPartial, SlabPlace::NodePartial, SlabPlace::Full}) {
        for (auto at = heads.begin(); at != heads.end() && drawn < most_slabs_drawn; ++at) {
            if (SlabState::of(**at).place() == place) {
                add_slab(cache, **at, memmap);
                ++drawn;
            }
        }
    }
}

void Tracks::add_slab(const SlabCache& cache, Page& head, const Memmap& memmap)
{
    const Slab slab = cache.slab_at(head);
    std::string slots;
    for (Slot slot = 0; slot < slab.end(); ++slot)
        slots += cache.is_free(slab, slot) ? '.' : 'x';

    const SlabPlace place = slab.state().place();
    StringWriter where;
    const bool on_cpu = place == SlabPlace::Active || place == SlabPlace::CpuPartial;
    where.print(on_cpu ? "{}, cpu {}" : "{}", place, slab.state().cpu());
    row_.insert(row_.end(),
                {memmap.pfn_of(head).value, strings_.id_of(where.text), strings_.id_of(slots)});
}

std::vector<std::pair<std::string, const Tracks::Track*>> Tracks::by_name() const
{
    constexpr std::array<Text, 5> formats{"zone {}", "free {} {} {}", "pcp {} {}",
                                          "pcp-list {} {} {}", "cache {}"};
    std::vector<std::pair<std::string, const Track*>> named;
    for (const auto& [key, track] : tracks_) {
        const auto& [kind, numbers] = key;
        StringWriter name;
        name.print(formats[size_t(kind)], numbers[0], numbers[1], numbers[2]);
        named.emplace_back(name.text, &track);
    }
    return named;
}

} // namespace smm::tools
