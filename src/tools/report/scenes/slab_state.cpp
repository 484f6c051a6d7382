// SPDX-License-Identifier: GPL-2.0
#include "tools/report/scenes/slab_state.hpp"

#include <algorithm>

#include "core/slab/classic/classic_cache.hpp"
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

    void add_active(CpuId cpu, const Page* head)
    {
        if (head != nullptr)
            add_slab(*head);
        close(SlabPlace::Active, cpu.value, head != nullptr ? 1 : 0);
    }

    void add_list(SlabPlace place, unsigned owner, const SlabList& list)
    {
        for (auto at = list.slabs.begin(); at != list.slabs.end() && has_room(); ++at)
            add_slab(*at);
        close(place, owner, list.count.get());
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
        if (cache_.allocator() == ObjectAllocator::Slob) {
            used = slab.state().in_use() > 0 ? slab.state().in_use() * HeapPage::unit : page_size;
        } else {
            for (Slot slot = 0; slot < slab.end(); ++slot)
                used += cache_.is_free(slab, slot) ? 0 : 1;
        }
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
    std::vector<i64> slabs_; // pfn, objects in use (for SLOB, bytes), pfn, ...
    i64 listed_ = 0;
};

// It ends with -1 at a corrupt link.
std::vector<i64> chain_from(const SlubCache& cache, const Slab& slab, u64 slot)
{
    std::vector<i64> chain;
    for (; slot < slab.end() && chain.size() <= most_slots;
         slot = cache.next_free(slab, Slot(slot)))
        chain.push_back(i64(slot));
    if (slot > slab.end())
        chain.push_back(-1);
    return chain;
}

// The newest few, which are handed out first: pfn, slot, pfn, ...
Fields describe_array(const Memmap& memmap, const SlabCache& cache, Text place, unsigned owner,
                      const ObjectArray& array)
{
    std::vector<i64> newest;
    for (size_t left = array.count(); left > 0 && newest.size() < 2 * most_slabs; --left) {
        const void* object = array.objects()[left - 1];
        Page& head = memmap.head_of(*memmap.page_at(object));
        newest.insert(newest.end(),
                      {memmap.pfn_of(head).value, cache.slot_around(cache.slab_at(head), object)});
    }
    return Fields{
        {"place", place}, {"owner", owner}, {"count", array.count()}, {"limit", array.limit()}}
        .list("objects", newest);
}

std::vector<Fields> describe_arrays(const PageAllocator& pages, const ClassicCache& cache)
{
    std::vector<Fields> arrays;
    for (CpuId cpu; cpu.value < pages.cpus() && arrays.size() < most_homes; ++cpu.value) {
        if (const ObjectArray& array = cache.stock(cpu).array; array.count() > 0 || cpu == CpuId{})
            arrays.push_back(describe_array(pages.memmap(), cache, "cpu", cpu.value, array));
    }
    for (const Node* node : pages.nodes()) {
        if (const ObjectArray& array = cache.stock(node->id).shared; array.count() > 0)
            arrays.push_back(
                describe_array(pages.memmap(), cache, "shared", node->id.value, array));
    }
    return arrays;
}

// Each run is its first byte and its length.
Fields describe_heap_page(Machine& machine, Page& head, const ObjectNames& names)
{
    const SlabContext& context = machine.slabs().context();
    const HeapPage page(context, head);
    std::vector<Fields> objects;
    for (size_t start = 0; start < page_size; start += Ledger::grain) {
        const std::byte* slot = page.address_of(0) + start;
        if (const SlabCache* cache = context.slob_caches[context.ledger.mark(slot).get()].get())
            objects.push_back({{"start", start},
                               {"bytes", min<size_t>(cache->layout().stride, page_size)},
                               {"cache", cache->name()},
                               {"name", name_at(names, slot + cache->layout().left_pad)}});
    }
    std::vector<i64> runs;
    for (auto run = page.gap_from(0); run.length > 0; run = page.gap_from(run.end()))
        runs.insert(runs.end(), {run.start * HeapPage::unit, run.length * HeapPage::unit});
    return Fields{{"pfn", machine.pages().memmap().pfn_of(head)}}
        .list("tenants", objects)
        .list("runs", runs);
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
    const bool has_link = cache.allocator() == ObjectAllocator::Slub;
    const bool inside = has_link && link < layout.red_zone_end;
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
    if (has_link && !inside)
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

Fields describe_cache(Machine& machine, const SlabCache& cache, const std::set<Page*>& heads)
{
    const PageAllocator& pages = machine.pages();
    const ClassicCache* classic = ClassicCache::from(&cache);
    Homes homes(pages.memmap(), cache);
    if (const SlubCache* slub = SlubCache::from(&cache)) {
        for (CpuId cpu; cpu.value < pages.cpus(); ++cpu.value) {
            homes.add_active(cpu, slub->active(cpu).head());
            homes.add_list(SlabPlace::CpuPartial, cpu.value, slub->partial(cpu));
        }
        for (const Node* node : pages.nodes())
            homes.add_list(SlabPlace::NodePartial, node->id.value, slub->partial(node->id));
    } else if (classic != nullptr) {
        for (const Node* node : pages.nodes()) {
            const ClassicCache::NodeStock& stock = classic->stock(node->id);
            homes.add_list(SlabPlace::NodePartial, node->id.value, stock.partial);
            homes.add_list(SlabPlace::NodeFree, node->id.value, stock.free);
            homes.add_list(SlabPlace::Full, node->id.value, stock.full);
        }
    } else {
        for (const SizeList size : all_size_lists)
            homes.add_list(SlabPlace::SizeList, unsigned(size), machine.slabs().heap().list(size));
    }
    homes.add_full(heads);

    const CacheLayout& layout = cache.layout();
    Fields fields{{"name", cache.name()},
                  {"size", cache.object_size()},
                  {"stride", layout.stride},
                  {"objects", layout.preferred.objects},
                  {"pages", layout.preferred.order.pages()},
                  {"allocator", cache.allocator()}};
    if (classic != nullptr)
        fields.list("arrays", describe_arrays(pages, *classic));
    return fields.list("homes", homes.all());
}

Fields describe_slab(Machine& machine, const SlabCache& cache, Page& head, Slot near,
                     const ObjectNames& names)
{
    if (cache.allocator() == ObjectAllocator::Slob)
        return describe_heap_page(machine, head, names);

    const Memmap& memmap = machine.pages().memmap();
    const ClassicCache* classic = ClassicCache::from(&cache);
    const Slab slab = cache.slab_at(head);
    const Slot first = near / most_slots * most_slots;
    std::string holders;
    for (Slot slot = first; slot < min(slab.end(), first + most_slots); ++slot) {
        const bool waits = classic != nullptr && classic->is_in_array(cache.object(slab, slot));
        holders += waits ? "a" : cache.is_free(slab, slot) ? "." : "x";
        holders.append(name_at(names, cache.object(slab, slot))).append(" ");
    }

    const SlabState state = slab.state();
    Fields fields{{"pfn", memmap.pfn_of(head)},
                  {"objects", slab.objects},
                  {"first", first},
                  {"slots", Text(holders)},
                  {"cpu", state.cpu()}};
    if (classic != nullptr) {
        const std::span<const u8> index = classic->free_slots(slab);
        fields.add({{"gap", slab.first_object - cache.layout().left_pad - memmap.address_of(head)},
                    {"index", classic->geometry().index}});
        return fields.list(
            "chain", std::vector<i64>(index.begin(),
                                      index.begin() + min<size_t>(index.size(), most_slots + 1)));
    }
    const SlubCache& slub = *SlubCache::from(&cache);
    if (state.place() == SlabPlace::Active)
        fields.list("cpuChain", chain_from(slub, slab, slub.active(state.cpu()).first_free()));
    return fields.list("chain", chain_from(slub, slab, state.first_free()));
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
