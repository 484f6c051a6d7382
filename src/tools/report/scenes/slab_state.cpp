// SPDX-License-Identifier: GPL-2.0
#include "tools/report/scenes/slab_state.hpp"

#include <algorithm>

#include "tools/text/writers.hpp"

namespace smm::tools {
namespace {

constexpr size_t most_slabs = 8; // of one list
constexpr size_t most_homes = 10;
constexpr Slot most_slots = 16;
constexpr i64 most_bytes = 64; // of one part of a slot

Text name_at(const ObjectNames& names, const void* object)
{
    const auto found = names.find(object);
    return found != names.end() ? Text(found->second) : Text();
}

// The places where a cache keeps slabs.
class Homes {
public:
    Homes(const Memmap& memmap, const SlabCache& cache) : memmap_(memmap), cache_(cache) {}

    void add_active(CpuId cpu)
    {
        const Page* head = cache_.active(cpu).head();
        if (head != nullptr)
            add_slab(*head);
        close(SlabPlace::Active, cpu.value, head != nullptr ? 1 : 0);
    }

    void add_partial(SlabPlace place, unsigned owner, const PartialList& partial)
    {
        for (auto at = partial.slabs.begin(); at != partial.slabs.end() && has_room(); ++at)
            add_slab(*at);
        close(place, owner, partial.count.get());
    }

    // They are on no list, so they are what remains.
    void add_full(const std::set<Page*>& heads)
    {
        const i64 count = i64(heads.size()) - listed_;
        for (auto at = heads.begin(); at != heads.end() && has_room() && count > 0; ++at) {
            if (SlabState::of(**at).place() == SlabPlace::Full)
                add_slab(**at);
        }
        close(SlabPlace::Full, 0, count);
    }

    const std::vector<Fields>& all() const { return homes_; }

private:
    bool has_room() const { return slabs_.size() < 2 * most_slabs; }

    void add_slab(const Page& head)
    {
        const Pfn pfn = memmap_.pfn_of(head);
        const Slab slab = cache_.slab_at(memmap_[pfn]);
        i64 used = 0;
        for (Slot slot = 0; slot < slab.end(); ++slot)
            used += cache_.is_free(slab, slot) ? 0 : 1;
        slabs_.insert(slabs_.end(), {pfn.value, used});
    }

    void close(SlabPlace place, unsigned owner, i64 count)
    {
        listed_ += count;
        const std::vector<i64> slabs = std::exchange(slabs_, {});
        if (count > 0 && (homes_.size() < most_homes || place >= SlabPlace::NodePartial))
            homes_.push_back(
                Fields{{"place", place}, {"owner", owner}, {"count", count}}.list("slabs", slabs));
    }

    const Memmap& memmap_;
    const SlabCache& cache_;
    std::vector<Fields> homes_;
    std::vector<i64> slabs_; // pfn, objects in use, pfn, ...
    i64 listed_ = 0;
};

// It ends with -1 at a corrupt link.
std::vector<i64> chain_from(const SlabCache& cache, const Slab& slab, u64 slot)
{
    std::vector<i64> chain;
    for (; slot < slab.end() && chain.size() <= most_slots;
         slot = cache.next_free(slab, Slot(slot)))
        chain.push_back(i64(slot));
    if (slot > slab.end())
        chain.push_back(-1);
    return chain;
}

// Offsets count from the start of the object.
struct Part {
    Text name;
    i64 start;
    i64 end;
};

std::vector<Part> parts_of(const SlabCache& cache, bool free)
{
    const CacheLayout& layout = cache.layout();
    const i64 link = layout.link_offset;
    const i64 link_end = link + CacheLayout::word;
    const bool inside = link < layout.red_zone_end;
    const Text guard = cache.flags().has(SlabFlag::RedZone) ? "red zone" : "padding";

    std::vector<Part> parts{{guard, -i64{layout.left_pad}, 0}};
    if (free && inside)
        parts.insert(parts.end(), {{"object", 0, link},
                                   {"free pointer", link, link_end},
                                   {"object", link_end, layout.size}});
    else
        parts.push_back({"object", 0, layout.size});
    parts.push_back(
        {guard, max<i64>(layout.size, free && inside ? link_end : 0), layout.red_zone_end});
    if (!inside)
        parts.push_back({"free pointer", link, link_end});
    parts.push_back({"owners", layout.owners_offset, layout.padding_offset});
    parts.push_back({"padding", layout.padding_offset, layout.stride - layout.left_pad});
    std::erase_if(parts, [](const Part& part) { return part.start >= part.end; });
    return parts;
}

// The owners' bytes are the host's business.
Fields describe(const Part& part, const std::byte* object, i64 interest)
{
    const i64 latest = max(part.start, part.end - most_bytes);
    const i64 from = std::clamp((interest - most_bytes / 2) / 8 * 8, part.start, latest);
    const i64 bytes = part.name != "owners" ? min(part.end - from, most_bytes) : 0;
    const std::string hex = hex_of({object + from, size_t(bytes)});
    return {{"name", part.name},
            {"start", part.start},
            {"end", part.end},
            {"from", from},
            {"hex", Text(hex)}};
}

} // namespace

std::string hex_of(std::span<const std::byte> bytes)
{
    StringWriter hex;
    for (const std::byte byte : bytes)
        hex.print("{:02x}", static_cast<u8>(byte));
    return hex.text;
}

Fields describe_cache(const PageAllocator& pages, const SlabCache& cache,
                      const std::set<Page*>& heads)
{
    Homes homes(pages.memmap(), cache);
    for (CpuId cpu; cpu.value < pages.cpus(); ++cpu.value) {
        homes.add_active(cpu);
        homes.add_partial(SlabPlace::CpuPartial, cpu.value, cache.partial(cpu));
    }
    for (const Node* node : pages.nodes())
        homes.add_partial(SlabPlace::NodePartial, node->id.value, cache.partial(node->id));
    homes.add_full(heads);

    const CacheLayout& layout = cache.layout();
    Fields fields{{"name", cache.name()},
                  {"size", cache.object_size()},
                  {"stride", layout.stride},
                  {"objects", layout.preferred.objects},
                  {"pages", layout.preferred.order.pages()}};
    return fields.list("homes", homes.all());
}

Fields describe_slab(const Memmap& memmap, const SlabCache& cache, Page& head, Slot near,
                     const ObjectNames& names)
{
    const Slab slab = cache.slab_at(head);
    const Slot first = near / most_slots * most_slots;
    std::string holders;
    for (Slot slot = first; slot < min(slab.end(), first + most_slots); ++slot) {
        holders += cache.is_free(slab, slot) ? "." : "x";
        holders.append(name_at(names, cache.object(slab, slot))).append(" ");
    }

    const SlabState state = slab.state();
    Fields fields{{"pfn", memmap.pfn_of(head)},
                  {"objects", slab.objects},
                  {"first", first},
                  {"slots", Text(holders)},
                  {"cpu", state.cpu()}};
    if (state.place() == SlabPlace::Active)
        fields.list("cpuChain", chain_from(cache, slab, cache.active(state.cpu()).first_free()));
    return fields.list("chain", chain_from(cache, slab, state.first_free()));
}

Fields describe_slot(Machine& machine, const SlabCache& cache, const std::byte* address,
                     const std::byte* interest, const ObjectNames& names)
{
    const Memmap& memmap = machine.pages().memmap();
    const Slab slab = cache.slab_at(memmap.head_of(*memmap.page_at(address)));
    const Slot slot = cache.slot_around(slab, address);
    const std::byte* object = cache.object(slab, slot);

    // A free object whose link has been overwritten looks as if it were in use.
    const bool free = cache.is_free(slab, slot) || !names.contains(object);
    std::vector<Fields> parts;
    for (const Part& part : parts_of(cache, free))
        parts.push_back(describe(part, object, interest - object));
    Fields fields{{"slot", slot},
                  {"at", machine.slabs().position_of(object)},
                  {"free", free},
                  {"name", name_at(names, object)}};
    return fields.list("parts", parts);
}

} // namespace smm::tools
