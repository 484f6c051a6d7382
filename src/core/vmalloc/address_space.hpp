// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/base/lock.hpp"
#include "core/base/memory.hpp"
#include "core/vmalloc/range_tree.hpp"

namespace smm {

struct Area;

// A range of addresses, and the area that has it, if any.
struct Extent : Range {
    Area* area = nullptr;
};

// Extents that are no longer needed. Freeing one may sleep, so they wait here
// until the caller has dropped its lock.
using SpentExtents = std::array<Owned<Extent>, 2>;

// A span of virtual addresses, tiled with busy extents and free ones. Its user
// does the locking.
//
// Linux: free_vmap_area_root, and the busy tree of each vmap node.
class AddressSpace : Pinned {
public:
    AddressSpace() = default;
    ~AddressSpace();

    Result<> init(u64 start, u64 end);

    // Makes `extent` the lowest `length` free bytes, and takes it over. Null,
    // with `extent` untouched, if no gap is that long.
    //
    // Linux: alloc_vmap_area().
    Extent* reserve(Owned<Extent>& extent, u64 length, SpentExtents& spent);

    // Joins `extent` with the free neighbours it has.
    //
    // Linux: merge_or_add_vmap_area().
    void release(Extent& extent, SpentExtents& spent);

    Extent* busy_at_or_after(u64 address) const
    {
        return static_cast<Extent*>(busy_.at_or_after(address));
    }

    // It stops early, with no error, if `guard` is disturbed.
    Result<> check(PatientGuard& guard) const;

private:
    Owned<Extent> take_free(Range& range);

    RangeTree free_;
    RangeTree busy_;
    u64 start_ = 0;
    u64 end_ = 0;
};

} // namespace smm
