// SPDX-License-Identifier: GPL-2.0
#include "core/slab/classic/geometry.hpp"

#include "core/base/math.hpp"
#include "core/slab/size_classes.hpp"

namespace smm {
namespace {

constexpr u32 most_objects = 255; // what a byte can number
constexpr u32 least_stride = 16;

// One way to cut a slab.
struct Cut {
    SlabSize size;
    u32 spare = 0; // bytes
};

struct Cutter {
    // An index from kmalloc, whose smallest size is 32 under SLAB, must cost at most half an
    // object.
    bool is_worth_kmalloc(u32 objects) const
    {
        return max(kmalloc_sizes[size_class_of(objects)], 32) <= spec.size / 2;
    }

    // The first order that wastes at most an eighth, or that is as large as slabs should get.
    // Reclaimable slabs stay small, to be easier to empty.
    //
    // Linux: calculate_slab_order().
    std::optional<Cut> cut_for(IndexPlace index) const
    {
        const u32 each = stride + (index == IndexPlace::OnSlab ? 1 : 0);
        std::optional<Cut> best;
        for (Order order = order_holding(each); order <= max_order; order = order.above()) {
            const auto objects = u32(order.bytes() / each);
            if (objects > most_objects)
                break;
            if (index == IndexPlace::OffSlab && !is_worth_kmalloc(objects))
                continue;
            best = {{order, objects}, u32(order.bytes() % each)};
            if (order >= large_enough || spec.flags.has(SlabFlag::ReclaimAccount) ||
                best->spare <= order.bytes() / 8)
                break;
        }
        return best;
    }

    // A constructor's work, or poison, leaves a free object no room for the index.
    bool suits(IndexPlace index, Cut cut) const
    {
        if (index == IndexPlace::InObject)
            return spec.constructor == nullptr && !spec.flags.has(SlabFlag::Poison) &&
                   cut.size.objects <= spec.size;
        return index == IndexPlace::OnSlab || cut.spare < cut.size.objects;
    }

    const CacheSpec& spec;
    u32 stride;
    Order large_enough;
    Order max_order;
};

// Linux: enable_cpucache().
void size_arrays(ClassicGeometry& geometry, unsigned cpus)
{
    const u32 stride = geometry.layout.stride;
    geometry.limit = stride <= 256         ? 120
                     : stride <= 1024      ? 54
                     : stride <= page_size ? 24
                     : stride <= 128 * kib ? 8
                                           : 1;
    geometry.batch = divide_up(geometry.limit, 2);
    geometry.shared_batches = cpus > 1 && stride <= page_size ? 8 : 0;
}

} // namespace

// Linux: __kmem_cache_create() in mm/slab.c.
Result<ClassicGeometry> ClassicGeometry::of(const CacheSpec& spec, unsigned cpus, Pages memory,
                                            Order max_order)
{
    ClassicGeometry geometry{TRY(CacheLayout::of(spec, max_order))};
    CacheLayout& layout = geometry.layout;
    layout.stride = max(layout.stride, least_stride);
    const Cutter cutter{spec, layout.stride, Order{memory > to_pages(32 * mib) ? 1U : 0U},
                        max_order};

    using enum IndexPlace;
    for (const IndexPlace index : {InObject, OffSlab, OnSlab}) {
        const std::optional<Cut> cut = cutter.cut_for(index);
        if (!cut || !cutter.suits(index, *cut))
            continue;
        layout.preferred = layout.least = cut->size;
        geometry.index = index;
        geometry.colour_step = max(layout.align, cache_line_size);
        geometry.colours = cut->spare / geometry.colour_step;
        size_arrays(geometry, cpus);
        return geometry;
    }
    return Error(Cause::TooLarge, "no slab has room for a slot of {} bytes and its index",
                 layout.stride);
}

} // namespace smm
