// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/base/bounded_vector.hpp"
#include "core/pressure/lru/lists.hpp"
#include "core/pressure/lru/page_record.hpp"
#include "core/pressure/lru/shadow.hpp"
#include "core/pressure/memory/contents.hpp"
#include "core/pressure/memory/disk.hpp"
#include "core/pressure/memory/process.hpp"

namespace smm {

// A run of anonymous memory, or a file. A process maps all of it or none.
//
// Linux: a VMA with its page table, or a struct address_space.
struct Mapping : ListLink, Pinned {
    static constexpr Pages max_pages = to_pages(64 * gib);
    static constexpr size_t max_users = 32;

    // Where one page's data is. Linux: a page table entry, or an xarray slot.
    struct Entry {
        enum class Place : u8 {
            Original, // never evicted in a changed state: it can be made afresh
            Disk,
            Swap,
        };

        Atomic<Page*> page; // if it is resident. Whoever stores one here owns the rest
        u32 version;        // how often it has been written
        SwapSlot slot;
        ShadowEntry shadow;    // if it was evicted
        Place place;           // where it is, or would be read from, when not resident
        Relaxed<bool> removed; // punched out of the mapping
    };

    bool is_anon() const { return kind == PageKind::Anon; }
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
    PageKind kind = PageKind::Anon;
    ShortName name;
    Request request; // how its pages are allocated
    Vector<Entry> entries;
    Disk disk; // a file's
    BoundedVector<Process*, max_users> users;
    Relaxed<unsigned> first_user; // its id, for a fault that holds no lock
    Atomic<Pages> resident;
    Atomic<Pages> swapped;
    Atomic<Pages> dirty;
    bool has_contents = true; // if not, its pages' bytes are never written, read or copied
    bool mlocked = false;
    bool pinned = false;
    Relaxed<bool> orphaned; // anonymous, and its last process has died
};

} // namespace smm
