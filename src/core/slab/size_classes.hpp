// SPDX-License-Identifier: GPL-2.0
// kmalloc rounds a size up to one of these, and has a cache for each.
#pragma once

#include <array>

#include "core/page/gfp.hpp"

namespace smm {

inline constexpr std::array<u32, 13> kmalloc_sizes{8,   16,  32,   64,   96,   128, 192,
                                                   256, 512, 1024, 2048, 4096, 8192};
inline constexpr size_t largest_size_class = kmalloc_sizes.back();

// By (size - 1) / 8.
inline constexpr auto size_class_table = [] {
    std::array<u8, largest_size_class / 8> table{};
    u8 size_class = 0;
    for (size_t index = 0; index < table.size(); ++index) {
        if (8 * index >= kmalloc_sizes[size_class])
            ++size_class;
        table[index] = size_class;
    }
    return table;
}();

// For a size from 1 to largest_size_class. Linux: kmalloc_slab().
constexpr size_t size_class_of(size_t size)
{
    return size_class_table[(size - 1) / 8];
}

static_assert(kmalloc_sizes[size_class_of(64)] == 64 && kmalloc_sizes[size_class_of(65)] == 96);
static_assert(kmalloc_sizes[size_class_of(193)] == 256 && size_class_of(8192) == 12);

// Linux: enum kmalloc_cache_type.
enum class KmallocKind : u8 { Normal, Reclaimable, Dma };
inline constexpr size_t kmalloc_kinds = 3;

// Linux: kmalloc_type().
constexpr KmallocKind kmalloc_kind_for(Gfp gfp)
{
    if (!gfp.any(GfpFlag::Dma | GfpFlag::Reclaimable)) [[likely]]
        return KmallocKind::Normal;
    return gfp.has(GfpFlag::Dma) ? KmallocKind::Dma : KmallocKind::Reclaimable;
}

} // namespace smm
