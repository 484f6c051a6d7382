// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/slab/cache_layout.hpp"

namespace smm {

// Where a slab's index lies. It has a byte for each object: see slabs.cpp.
//
//   InObject  [ gap ][ 0 ][ 1 ][ 2: index ][ rest ]     in the free object that goes last
//   OnSlab    [ gap ][ 0 ][ 1 ][ 2 ][ rest ][ index ]
//   OffSlab   [ gap ][ 0 ][ 1 ][ 2 ][ 3 ]               in an object from kmalloc
enum class IndexPlace : u8 { InObject, OffSlab, OnSlab };

constexpr Text name_of(IndexPlace place)
{
    constexpr std::array<const char*, 3> names{"in-object", "off-slab", "on-slab"};
    return names[static_cast<size_t>(place)];
}

// How SLAB lays out a cache's slabs, and sizes its arrays.
struct ClassicGeometry {
    static Result<ClassicGeometry> of(const CacheSpec& spec, unsigned cpus, Pages memory,
                                      Order max_order);

    CacheLayout layout;
    IndexPlace index = IndexPlace::OnSlab;

    // The bytes that are left over make a gap at the start, which differs from slab to slab.
    // So the same field of different objects does not always fall in the same set of a CPU's cache.
    u32 colours = 0;
    u32 colour_step = 0;

    u32 limit = 0;          // objects in a CPU's array
    u32 batch = 0;          // moved at a time
    u32 shared_batches = 0; // the size of a node's shared array
};

} // namespace smm
