// SPDX-License-Identifier: GPL-2.0
#include "core/slab/cache.hpp"

namespace smm {

SlabCache::SlabCache(SlabContext& context, CacheId id, const CacheSpec& spec,
                     const CacheLayout& layout)
    : context_(context), id_(id), flags_(spec.flags), layout_(layout),
      constructor_(spec.constructor), shuffle_seed_(scramble(spec.seed)),
      allocator_(spec.allocator), object_size_(layout.size), guards_(layout, spec), name_(spec.name)
{}

bool SlabCache::alloc_bulk(const ObjectRequest& request, std::span<void*> objects)
{
    for (size_t taken = 0; taken < objects.size(); ++taken) {
        objects[taken] = alloc(request);
        if (objects[taken] == nullptr) {
            free_bulk(objects.first(taken), request.cpu, request.caller);
            return false;
        }
    }
    return true;
}

SlabMisuse SlabCache::free_bulk(std::span<void*> objects, CpuId cpu, u64 caller)
{
    SlabMisuse first_misuse = SlabMisuse::None;
    for (void* object : objects) {
        const SlabMisuse misuse = free(object, cpu, caller);
        first_misuse = first_misuse == SlabMisuse::None ? misuse : first_misuse;
    }
    return first_misuse;
}

// The caller says how hard to try. The cache says what kind of page it must be.
//
// Linux: GFP_RECLAIM_MASK and GFP_CONSTRAINT_MASK; allocflags.
Gfp SlabCache::page_flags_for(Gfp gfp) const
{
    gfp = gfp & (gfp_kernel | GfpFlag::High | GfpFlag::NoWarn | GfpFlag::RetryMayFail |
                 GfpFlag::NoFail | GfpFlag::NoRetry | GfpFlag::MemAlloc | GfpFlag::NoMemAlloc |
                 GfpFlag::HardWall | GfpFlag::ThisNode);
    if (flags_.has(SlabFlag::CacheDma))
        gfp |= GfpFlag::Dma;
    if (flags_.has(SlabFlag::CacheDma32))
        gfp |= GfpFlag::Dma32;
    if (flags_.has(SlabFlag::ReclaimAccount))
        gfp |= GfpFlag::Reclaimable;
    return gfp;
}

Request SlabCache::least_page_request(const ObjectRequest& request) const
{
    return context_.page_request(request, layout_.least.order, page_flags_for(request.gfp));
}

// Linux: slab_nodes.
bool SlabCache::can_have_slabs(NodeId node) const
{
    const auto& zones = context_.pages.node(node).zones;
    return !zones.empty() && zones[0]->type() <= ZoneType::Normal;
}

[[gnu::noinline]] void SlabCache::prepare_objects(const Slab& slab) const
{
    for (Slot slot = 0; slot < slab.end(); ++slot) {
        if (is_debugged())
            guards_.prepare(object(slab, slot));
        if (constructor_ != nullptr)
            constructor_(object(slab, slot));
    }
}

void SlabCache::release_slab(Page& head, CpuId cpu)
{
    if (is_debugged()) {
        if (const std::optional<SlabFault> fault = find_damage(slab_at(head)))
            context_.report(*fault);
    }
    context_.events.emit<event::SlabDiscarding>(this, &head);
    context_.release(head, page_stat(), cpu);
}

Slot SlabCache::slot_around(const Slab& slab, const void* address) const
{
    const auto offset = static_cast<const std::byte*>(address) - slab.first_object;
    const i64 slot = max<i64>(offset + layout_.left_pad, 0) / layout_.stride;
    return min(static_cast<Slot>(slot), slab.objects - 1);
}

} // namespace smm
