// SPDX-License-Identifier: GPL-2.0
#include "cli/replay/slab_pages.hpp"

#include <algorithm>

namespace smm::cli {
namespace {

using Kind = TraceEvent::Kind;

// A new slab can need a second, for the array that accounts its objects.
constexpr size_t most_held = 2;

// Linux: allocate_slab() in mm/slub.c. Older kernels add __GFP_COMP only above order 0.
bool could_be_slab(const TraceEvent& page)
{
    return page.gfp.has(GfpFlag::NoWarn | GfpFlag::NoRetry) &&
           (page.order.value == 0 || page.gfp.has(GfpFlag::Comp)) &&
           !page.gfp.any(GfpFlag::Movable | GfpFlag::HighMem);
}

bool could_be_large_kmalloc(const TraceEvent& page)
{
    return page.order.value > 1 && page.gfp.has(GfpFlag::Comp) && !page.gfp.has(GfpFlag::Movable);
}

bool backs(const TraceEvent& page, const TraceEvent& object)
{
    if (object.kind == Kind::Kmalloc && object.bytes_allocated > 2 * page_size)
        return could_be_large_kmalloc(page) && page.order.bytes() == object.bytes_allocated;
    return could_be_slab(page) && page.order.bytes() >= object.bytes_allocated;
}

// One call site can serve several caches.
u64 site_of(const TraceEvent& object)
{
    return object.call_site + object.bytes_allocated;
}

} // namespace

void SlabPageFilter::take(TraceEvent event)
{
    Held& held = held_[event.cpu % max_cpus];
    if (event.kind == Kind::PageAlloc)
        return take_page(event, held);
    if (event.is_object_alloc())
        return take_object(event, held);

    release(held);
    if (event.kind == Kind::PageFree) {
        release_holder_of(event.address);
        if (slab_pfns_.erase(event.address) > 0)
            return;
    }
    pass_(event);
}

void SlabPageFilter::take_page(const TraceEvent& event, Held& held)
{
    slab_pfns_.erase(event.address);
    const bool suspect = has_objects_ && (could_be_slab(event) || could_be_large_kmalloc(event));
    if (!suspect) {
        release(held);
        return pass_(event);
    }
    if (held.size() == most_held) {
        pass_(held.front());
        held.erase(held.begin());
    }
    held.push_back(event);
}

void SlabPageFilter::take_object(TraceEvent& event, Held& held)
{
    has_objects_ = true;
    for (const TraceEvent& page : held) {
        if (!backs(page, event)) {
            pass_(page);
            continue;
        }
        ++removed_;
        if (!page.failed)
            slab_pfns_.insert(page.address);
        if (event.kind == Kind::CacheAlloc && page.gfp.has(GfpFlag::Reclaimable))
            reclaimable_sites_.insert(site_of(event));
    }
    held.clear();
    if (event.kind == Kind::CacheAlloc && reclaimable_sites_.contains(site_of(event)))
        event.gfp |= GfpFlag::Reclaimable;
    pass_(event);
}

void SlabPageFilter::release(Held& held)
{
    for (const TraceEvent& page : held)
        pass_(page);
    held.clear();
}

void SlabPageFilter::release_holder_of(u64 pfn)
{
    for (auto& [cpu, held] : held_) {
        if (std::ranges::count(held, pfn, &TraceEvent::address) > 0)
            release(held);
    }
}

void SlabPageFilter::finish()
{
    for (auto& [cpu, held] : held_)
        release(held);
}

} // namespace smm::cli
