// SPDX-License-Identifier: GPL-2.0
#include "core/slab/cache_layout.hpp"

#include <bit>

#include "core/base/math.hpp"

namespace smm {
namespace {

constexpr u32 word = CacheLayout::word;

Result<> validate(const CacheSpec& spec, Order max_order)
{
    if (spec.size == 0)
        return Error(Cause::Invalid, "an object needs a size of at least 1");
    if (spec.size > max_order.bytes())
        return Error(Cause::TooLarge, "size {} is more than the largest block, {} bytes", spec.size,
                     max_order.bytes());
    if ((spec.align & (spec.align - 1)) != 0)
        return Error(Cause::Invalid, "align {} is not a power of two", spec.align);
    if (spec.align > max_order.bytes())
        return Error(Cause::TooLarge, "align {} is more than the largest block, {} bytes",
                     spec.align, max_order.bytes());
    if (spec.flags.has(SlabFlag::CacheDma | SlabFlag::CacheDma32))
        return Error(Cause::Invalid, "SLAB_CACHE_DMA and SLAB_CACHE_DMA32 ask for two zones");
    return {};
}

// Small objects may share a cache line, so long as none straddles two.
//
// Linux: calculate_alignment().
u32 alignment_for(const CacheSpec& spec)
{
    const u64 line = spec.flags.has(SlabFlag::HwCacheAlign)
                         ? min<u64>(std::bit_ceil(spec.size), cache_line_size)
                         : 0;
    return static_cast<u32>(max(max(spec.align, line), word));
}

// Linux: calculate_sizes().
void lay_out_slot(CacheLayout& layout, const CacheSpec& spec)
{
    const bool red_zones = spec.flags.has(SlabFlag::RedZone);
    u32 end = round_up(layout.size + (red_zones ? 1 : 0), word);
    layout.red_zone_end = end;

    // In the middle, the free pointer is furthest from a neighbour's overflow.
    // It moves out where the bytes of a free object matter.
    if (spec.allocator == ObjectAllocator::Slub &&
        (spec.flags.has(SlabFlag::Poison) || spec.constructor != nullptr ||
         (red_zones && layout.size < word))) {
        layout.link_offset = end;
        end += word;
    } else {
        layout.link_offset = round_down(layout.size / 2, word);
    }

    layout.owners_offset = end;
    if (spec.flags.has(SlabFlag::StoreUser))
        end += 2 * CacheLayout::owner_bytes;

    layout.padding_offset = end;
    if (red_zones) {
        layout.left_pad = layout.align;
        end += word + layout.left_pad;
    }
    layout.stride = round_up(end, layout.align);
}

} // namespace

Result<CacheLayout> CacheLayout::of(const CacheSpec& spec, Order max_order)
{
    TRY(validate(spec, max_order));

    CacheLayout layout;
    layout.size = static_cast<u32>(spec.size);
    layout.align = alignment_for(spec);
    lay_out_slot(layout, spec);

    const u32 stride = layout.stride;
    if (stride > max_order.bytes())
        return Error(Cause::TooLarge, "a slot of {} bytes is more than the largest block, {} bytes",
                     stride, max_order.bytes());
    return layout;
}

} // namespace smm
