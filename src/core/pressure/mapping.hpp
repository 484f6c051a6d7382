// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <bit>

#include "core/base/bounded_vector.hpp"
#include "core/page/page.hpp"
#include "core/pressure/contents.hpp"
#include "core/pressure/disk.hpp"
#include "core/pressure/process.hpp"

namespace smm {

enum class MappingKind : u8 { Anon, File };

// What Page::owner_data holds while a page is on the LRU: the way back from a
// page to its one entry in one mapping, which reclaim and migration must update.
//
// Linux: folio->mapping, index and _mapcount.
struct ReverseMap {
    u32 index;
    u16 mapping;
    u16 mapcount;

    static ReverseMap of(const Page& page)
    {
        return std::bit_cast<ReverseMap>(page.owner_data.get());
    }
    void store_in(Page& page) const { page.owner_data.set(std::bit_cast<u64>(*this)); }
};

// A run of anonymous memory, or a file. A process maps all of it or none.
//
// Linux: a VMA with its page table, or a struct address_space.
struct Mapping : Pinned {
    static constexpr Pages max_pages = to_pages(64 * gib);
    static constexpr size_t max_users = 32;

    // Where one page's data is. Linux: a page table entry, or an xarray slot.
    struct Entry {
        enum class Place : u8 {
            Original, // never evicted in a changed state: it can be made afresh
            Disk,
            Swap,
            Removed, // punched out of the mapping
        };

        Page* page;  // if it is resident
        u32 version; // how often it has been written
        SwapSlot slot;
        Place place; // where it is, or would be read from, when not resident
    };

    bool is_anon() const { return kind == MappingKind::Anon; }
    Contents contents_of(u32 index) const { return {serial, index, entries[index].version}; }

    bool is_mapped_by(const Process& process) const
    {
        for (const Process* user : users) {
            if (user == &process)
                return true;
        }
        return false;
    }

    u16 id = 0;     // reused
    u32 serial = 0; // never reused
    MappingKind kind = MappingKind::Anon;
    ShortName name;
    Request request; // how its pages are allocated
    Vector<Entry> entries;
    Disk disk; // a file's
    BoundedVector<Process*, max_users> users;
    Pages resident = 0;
    Pages swapped = 0;
    Pages dirty = 0;
    bool mlocked = false;
    bool pinned = false;
    bool orphaned = false; // anonymous, and its last process has died
};

} // namespace smm
