// SPDX-License-Identifier: GPL-2.0
// What a cache is asked for, and how its objects then lie in a slab.
#pragma once

#include "core/base/flags.hpp"
#include "core/base/result.hpp"
#include "core/page/geometry.hpp"

namespace smm {

// Linux: the SLAB_* flags.
enum class SlabFlag : u16 {
    HwCacheAlign = 1 << 0,
    ReclaimAccount = 1 << 1, // a shrinker can free the objects
    CacheDma = 1 << 2,
    CacheDma32 = 1 << 3,
    Account = 1 << 4,
    NoMerge = 1 << 5,
    ConsistencyChecks = 1 << 6,
    RedZone = 1 << 7,
    Poison = 1 << 8,
    StoreUser = 1 << 9,
    Randomize = 1 << 10, // Linux: CONFIG_SLAB_FREELIST_RANDOM, for all caches at once
    Kmalloc = 1 << 11,
};

template <>
inline constexpr bool is_flag<SlabFlag> = true;
using SlabFlags = Flags<SlabFlag>;

inline constexpr SlabFlags slab_debug_flags =
    SlabFlag::ConsistencyChecks | SlabFlag::RedZone | SlabFlag::Poison | SlabFlag::StoreUser;

// Linux: SLAB_NEVER_MERGE.
inline constexpr SlabFlags slab_never_merged = SlabFlag::NoMerge | SlabFlag::RedZone |
                                               SlabFlag::Poison | SlabFlag::StoreUser |
                                               SlabFlag::Randomize;

inline constexpr size_t max_cache_name = 63;
using CacheName = FixedText<max_cache_name>;

// Linux has had three. One kernel has only one, but here each cache chooses.
enum class ObjectAllocator : u8 { Slub, Slab, Slob };

inline constexpr std::array all_object_allocators{ObjectAllocator::Slub, ObjectAllocator::Slab,
                                                  ObjectAllocator::Slob};

constexpr Text name_of(ObjectAllocator allocator)
{
    constexpr std::array<const char*, all_object_allocators.size()> names{"slub", "slab", "slob"};
    return names[static_cast<size_t>(allocator)];
}

// Linux: the arguments of kmem_cache_create().
struct CacheSpec {
    Text name{};
    u64 size = 0;
    u64 align = 0;
    SlabFlags flags{};

    // Runs once for each object of a new slab, not at each allocation.
    void (*constructor)(void* object) = nullptr;

    // Decides the key of the free pointers, and the order that Randomize gives.
    u64 seed = 0;

    ObjectAllocator allocator = ObjectAllocator::Slub;
};

// Linux: struct kmem_cache_order_objects.
struct SlabSize {
    Order order;
    u32 objects = 0;
};

// A slab is a row of equal slots. A plain slot is just the object, and while
// that is free SLUB has its free pointer in it. Debugging adds the rest:
//
//   [ red zone ][ object ][ red zone ][ free pointer ][ owners ][ padding ]
//   <-left_pad->^ offsets count from here
//   <------------------------------ stride ------------------------------->
struct CacheLayout {
    static constexpr u32 word = sizeof(u64);
    static constexpr u32 owner_bytes = 32;

    // Of one slot. Each allocator then chooses the size of its slabs.
    static Result<CacheLayout> of(const CacheSpec& spec, Order max_order);

    u32 stride = 0;
    u32 link_offset = 0;
    u32 left_pad = 0;
    u32 size = 0;
    u32 align = 0;
    u32 red_zone_end = 0;
    u32 owners_offset = 0;
    u32 padding_offset = 0;

    SlabSize preferred;
    SlabSize least; // holds one object at least; used when memory is short
};

// The least order that holds `bytes`. Linux: get_order().
constexpr Order order_holding(u64 bytes)
{
    return {bytes <= page_size ? 0 : 64 - unsigned(__builtin_clzll(bytes - 1)) - page_shift};
}

} // namespace smm
