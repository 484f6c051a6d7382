// SPDX-License-Identifier: GPL-2.0
#include "core/slab/slub/geometry.hpp"

#include <bit>

#include "core/base/math.hpp"

namespace smm {
namespace {

// More CPUs want more objects a slab, to take the node's lock less often. From
// there, take the first order that wastes at most 1/16; failing that 1/8, ...
//
// Linux: calculate_order().
Order preferred_order(u32 stride, unsigned cpus, Order highest)
{
    const u64 wanted = 4 * (static_cast<u64>(std::bit_width(cpus)) + 1);
    const u64 objects = clamp<u64>(highest.bytes() / stride, 1, wanted);

    for (const unsigned share : {16U, 8U, 4U, 2U}) {
        for (Order order = order_holding(objects * stride); order <= highest;
             order = order.above()) {
            if (order.bytes() % stride <= order.bytes() / share)
                return order;
        }
    }
    return order_holding(stride);
}

// The limit is meant in objects, and a partial slab is taken to be half full.
//
// Linux: set_cpu_partial().
u32 cpu_partial_slabs_for(u32 stride, u32 objects_per_slab)
{
    const u32 objects = stride >= page_size ? 6 : stride >= 1024 ? 24 : stride >= 256 ? 52 : 120;
    return divide_up(2 * objects, objects_per_slab);
}

} // namespace

Result<SlubGeometry> SlubGeometry::of(const CacheSpec& spec, unsigned cpus, Order max_order)
{
    CacheLayout layout = TRY(CacheLayout::of(spec, max_order));
    const u32 stride = layout.stride;
    const auto sized = [&](Order order) { return SlabSize{order, u32(order.bytes() / stride)}; };
    layout.preferred = sized(preferred_order(stride, cpus, min(costly_order, max_order)));
    layout.least = sized(order_holding(stride));

    SlubLimits limits;
    limits.min_partial = clamp<u32>((static_cast<u32>(std::bit_width(stride)) - 1) / 2, 5, 10);
    if (!spec.flags.any(slab_debug_flags))
        limits.cpu_partial_slabs = cpu_partial_slabs_for(stride, layout.preferred.objects);
    return SlubGeometry{layout, limits};
}

} // namespace smm
