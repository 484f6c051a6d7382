// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/page/page_allocator.hpp"

namespace smm {

// How the kernel reaches a page. Most have a fixed address, in the direct map. A
// 32-bit kernel has too few addresses for that, so a page of HighMem borrows one
// from a small window of slots. A machine is 32-bit if it has a HighMem zone.
//
//   0xc0000000                            0xff400000
//   [ direct map: pfn 0, 1, 2 ... ]  ...  [ slot 0 ][ slot 1 ] ...
//
// To take an address away, every CPU's TLB must be flushed. So a slot that nobody
// uses keeps its page, and all such slots are cleared at once, each time that the
// search for a free one has been round the window.
//
// The addresses are x86's, and only translate() can follow them. One caller at a time.
//
// Linux: kmap() and page_address(); kmap_high() in mm/highmem.c.
class Kmap : Pinned {
public:
    static constexpr u64 window_start = 0xff400000;

    // Linux: a page table entry, and pkmap_count[].
    struct Slot {
        const Page* page = nullptr;
        u32 count = 0; // 0 if it is free; otherwise 1, plus its users

        bool has_users() const { return count > 1; }
    };

    explicit Kmap(const PageAllocator& pages) : pages_(pages) {}

    Result<> boot();

    // The address of a page in an allocated block. Empty if every slot has users,
    // where Linux would sleep.
    Result<std::optional<u64>> map(Page& page);

    // Undoes one map() that gave `address`.
    void unmap(u64 address);

    // Null if an access there would fault.
    const Page* translate(u64 address) const;

    // Whether some page of `block` has a slot with users.
    bool is_in_use(Block block) const;

    // Empty outside the window.
    std::optional<size_t> slot_at(u64 address) const;
    static u64 address_of_slot(size_t slot) { return window_start + u64{slot} * page_size; }

    bool is_32_bit() const { return !slots_.empty(); }
    // Linux's top 16 bits are left off, so that no reply looks like a host address.
    u64 direct_map_start() const { return is_32_bit() ? 0xc0000000 : 0x0000888000000000; }
    Pages direct_map_pages() const { return lowmem_end_.value; }
    std::span<const Slot> slots() const { return slots_; }
    u64 flushes() const { return flushes_; }

    // Refuses a 32-bit machine whose lower zones do not fit the direct map.
    Result<> validate() const;

    Result<> check() const;

private:
    std::optional<size_t> slot_of(const Page& page) const;
    std::optional<size_t> first_free_slot(size_t from) const;
    std::optional<size_t> next_free_slot();
    void flush();

    const PageAllocator& pages_;
    Vector<Slot> slots_;
    Pfn lowmem_end_;
    size_t latest_ = 0; // the search goes on after this slot
    u64 flushes_ = 0;
};

} // namespace smm
