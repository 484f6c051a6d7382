// SPDX-License-Identifier: GPL-2.0
#include "tools/replay/slab_pages.hpp"

#include <algorithm>
#include <bit>

#include "core/base/math.hpp"

namespace smm::tools {
namespace {

using Kind = TraceEvent::Kind;

// Linux 7 refills a CPU's stock of objects, its sheaf, from as many new slabs as that takes.
// Linux: refill_objects() and calculate_sheaf_capacity().
constexpr u64 largest_sheaf = 64;

// A slab for each of those objects, and a failed try before it.
constexpr size_t most_held = 2 * largest_sheaf;

// The traced host's pages may be larger than the shadow's, and no event says so.
constexpr u64 largest_host_page = 64 * kib;

// Linux: allocate_slab() in mm/slub.c. Older kernels add __GFP_COMP only above order 0.
bool is_like_first_try(const TraceEvent& page)
{
    return page.gfp.has(GfpFlag::NoWarn | GfpFlag::NoRetry) &&
           (page.order.value == 0 || page.gfp.has(GfpFlag::Comp)) &&
           !page.gfp.any(GfpFlag::Movable | GfpFlag::HighMem);
}

// The second try has the cache's least order, and the caller's own flags.
bool is_retry_of(const TraceEvent& first, const TraceEvent& page)
{
    using enum GfpFlag;
    constexpr Gfp in_both = gfp_zone_choices | Movable | Reclaimable | Comp | High | Io | Fs;
    return first.failed && is_like_first_try(first) && page.order <= first.order &&
           (page.gfp & in_both) == (first.gfp & in_both);
}

bool is_like_large_kmalloc(const TraceEvent& page)
{
    return page.order.value > 1 && page.gfp.has(GfpFlag::Comp) && !page.gfp.has(GfpFlag::Movable);
}

bool is_large_kmalloc(const TraceEvent& page, const TraceEvent& object)
{
    const u64 host_page = object.bytes_allocated >> page.order.value;
    return object.kind == Kind::Kmalloc && is_like_large_kmalloc(page) &&
           std::has_single_bit(object.bytes_allocated) && host_page >= page_size &&
           host_page <= largest_host_page;
}

// Whether SLUB's next request may come only after reclaim, which frees things on this CPU.
bool reclaim_may_follow(const TraceEvent& slab)
{
    return slab.failed || slab.gfp.has(GfpFlag::DirectReclaim | GfpFlag::Comp);
}

} // namespace

void SlabPageFilter::take(TraceEvent event)
{
    Cpu& cpu = cpus_[event.cpu % max_cpus];

    // A trace of pages alone keeps its order.
    has_objects_ |= event.kind != Kind::PageAlloc && event.kind != Kind::PageFree;
    if (!has_objects_ && latest_ != nullptr && (latest_ != &cpu || event.kind == Kind::PageFree))
        release(latest_->held);
    latest_ = &cpu;

    if (event.kind == Kind::PageAlloc)
        take_page(event, cpu.held);
    else if (event.is_object_alloc())
        take_object(event, cpu);
    else
        take_free(event, cpu.held);
}

void SlabPageFilter::take_page(const TraceEvent& event, Held& held)
{
    slab_pfns_.erase(event.address);
    const bool like_slab =
        is_like_first_try(event) || (!held.empty() && is_retry_of(held.back().page, event));
    if (!like_slab && !is_like_large_kmalloc(event)) {
        release(held);
        return pass_(event);
    }
    if (held.size() == most_held) {
        pass_(held.front().page);
        held.erase(held.begin());
    }
    held.push_back({event, like_slab});
}

void SlabPageFilter::mark_own_pages(Held& held, const TraceEvent& object)
{
    if (!held.empty() && is_large_kmalloc(held.back().page, object)) {
        held.back().is_proven = true;
        return;
    }

    // The last slab may be for the array that accounts the objects, so it is not counted.
    const u64 size = max(object.bytes_allocated, u64{1});
    std::optional<u64> room;
    bool took_next = false;
    for (size_t index = held.size(); index-- > 0;) {
        auto& [page, like_slab, is_proven] = held[index];
        const bool is_needed = room < largest_sheaf || (page.failed && took_next);
        is_proven = like_slab && is_needed && size >> page.order.value <= largest_host_page;
        took_next = is_proven;
        if (is_proven && !page.failed)
            room = room ? *room + max(page.order.bytes() / size, u64{1}) : 0;
    }
}

void SlabPageFilter::take_object(TraceEvent& event, Cpu& cpu)
{
    mark_own_pages(cpu.held, event);
    for (const auto& [page, like_slab, is_proven] : cpu.held) {
        if (!is_proven) {
            pass_(page);
            continue;
        }
        ++removed_;
        if (!page.failed)
            slab_pfns_.insert(page.address);
        cpu.has_reclaimable_slab |= page.gfp.has(GfpFlag::Reclaimable);
    }
    cpu.held.clear();

    // A plain kmalloc has no such slab: it is the accounting array, which comes before the object.
    const bool is_of_cache = event.kind == Kind::CacheAlloc;
    if (is_of_cache && cpu.has_reclaimable_slab)
        reclaimable_sites_.insert(event.site_and_size());
    if (is_of_cache || event.gfp.has(GfpFlag::Reclaimable))
        cpu.has_reclaimable_slab = false;
    if (is_of_cache && reclaimable_sites_.contains(event.site_and_size()))
        event.gfp |= GfpFlag::Reclaimable;
    pass_(event);
}

void SlabPageFilter::take_free(const TraceEvent& event, Held& held)
{
    if (!held.empty() && !(held.back().like_slab && reclaim_may_follow(held.back().page)))
        release(held);
    if (event.kind == Kind::PageFree) {
        release_holder_of(event.address);
        if (slab_pfns_.erase(event.address) > 0)
            return;
    }
    pass_(event);
}

void SlabPageFilter::release(Held& held)
{
    for (const Suspect& suspect : held)
        pass_(suspect.page);
    held.clear();
}

void SlabPageFilter::release_holder_of(u64 pfn)
{
    for (auto& [number, cpu] : cpus_) {
        if (std::ranges::any_of(cpu.held,
                                [&](const Suspect& each) { return each.page.address == pfn; }))
            release(cpu.held);
    }
}

void SlabPageFilter::finish()
{
    for (auto& [number, cpu] : cpus_)
        release(cpu.held);
}

} // namespace smm::tools
