// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/page/memmap.hpp"

namespace smm {

// What SLAB and SLOB know of their objects, kept outside the region. Linux has no such thing,
// and so can't tell most of their misuse. It takes a byte for every eight of the region, as
// KASAN does, and a machine that has only SLUB caches does without it.
class Ledger {
public:
    static constexpr size_t grain = 8; // no object is less aligned

    // The fields of Linux's struct slab for which our descriptor has no room.
    struct SlabFields {
        u8* index;      // Linux: freelist
        u32 colour_gap; // the bytes before the first slot. Linux: s_mem
    };

    Result<> init(const Memmap& memmap)
    {
        if (!marks_.empty())
            return {};
        region_ = memmap.contents().data();
        fields_ = TRY(Vector<SlabFields>::zeroed(memmap.descriptors().size()));
        marks_ = TRY(Vector<Atomic<u8>>::zeroed(memmap.region().size() / grain));
        return {};
    }

    // Each allocator gives it a meaning, but it is 0 where no slot starts.
    Atomic<u8>& mark(const void* address) const { return marks_[position_of(address) / grain]; }

    SlabFields& fields_of(const void* slab) const { return fields_[position_of(slab) / page_size]; }

private:
    size_t position_of(const void* address) const
    {
        return size_t(static_cast<const std::byte*>(address) - region_);
    }

    const std::byte* region_ = nullptr;
    Vector<SlabFields> fields_;
    Vector<Atomic<u8>> marks_;
};

} // namespace smm
