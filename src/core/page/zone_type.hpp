// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <array>

#include "core/base/text.hpp"
#include "core/page/geometry.hpp"

namespace smm {

// From scarce to plentiful. A request names the highest zone that it can use,
// and may fall back to any lower one.
enum class ZoneType : u8 {
    Dma,     // what a 24-bit device can reach
    Dma32,   // what a 32-bit device can reach
    Normal,  // mapped in the kernel
    HighMem, // beyond a 32-bit kernel's address space
    Movable, // holds movable pages only, so that it can be emptied
};

inline constexpr std::array all_zone_types{ZoneType::Dma, ZoneType::Dma32, ZoneType::Normal,
                                           ZoneType::HighMem, ZoneType::Movable};
inline constexpr size_t max_zones = max_nodes * all_zone_types.size();

template <typename T>
using PerZoneType = std::array<T, all_zone_types.size()>;

constexpr size_t index_of(ZoneType type)
{
    return static_cast<size_t>(type);
}

// Zones that the kernel can use for its own data.
constexpr bool is_lowmem(ZoneType type)
{
    return type <= ZoneType::Normal;
}

constexpr Text name_of(ZoneType type)
{
    constexpr PerZoneType<const char*> names{"DMA", "DMA32", "Normal", "HighMem", "Movable"};
    return names[index_of(type)];
}

} // namespace smm
