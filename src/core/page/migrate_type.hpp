// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <array>

#include "core/base/text.hpp"

namespace smm {

// What the pages of a pageblock are for. One page that can never move spoils a
// whole pageblock for huge pages, so pages are grouped by how they can be got back.
enum class MigrateType : u8 {
    Unmovable,   // the kernel's own data
    Movable,     // user memory and page cache, which can be copied elsewhere
    Reclaimable, // slabs that a shrinker can empty
    HighAtomic,  // kept for high-order requests that can't wait
    Cma,         // lent to movable pages until a device wants it
    Isolate,     // being emptied; nobody may allocate here
};

inline constexpr std::array all_migrate_types{
    MigrateType::Unmovable,  MigrateType::Movable, MigrateType::Reclaimable,
    MigrateType::HighAtomic, MigrateType::Cma,     MigrateType::Isolate,
};

inline constexpr size_t ordinary_migrate_types = 3;

constexpr size_t index_of(MigrateType type)
{
    return static_cast<size_t>(type);
}

// The three types that a request can ask for. Only they have per-CPU lists,
// take each other's pageblocks, and merge with each other.
//
// Linux: migratetype_is_mergeable().
constexpr bool is_ordinary(MigrateType type)
{
    return index_of(type) < ordinary_migrate_types;
}

constexpr Text name_of(MigrateType type)
{
    constexpr std::array<const char*, all_migrate_types.size()> names{
        "Unmovable", "Movable", "Reclaimable", "HighAtomic", "CMA", "Isolate"};
    return names[index_of(type)];
}

} // namespace smm
