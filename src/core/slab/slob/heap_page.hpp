// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/slab/context.hpp"

namespace smm {

// One of SLOB's pages, measured in units of two bytes. Its free runs form a list, in the
// order of their addresses, and each starts with its own length and the next one's place:
//
//   [ object ][ 6, 40 . . . . ][ object ][ object ][ 2008, end . . . . ]
//
// A run of one unit has no room for both, so it holds the next one's place, negated.
// The heap's lock guards it.
class HeapPage {
public:
    static constexpr u32 unit = 2;
    static constexpr u32 units = page_size / unit;

    struct Run {
        u32 start = units;
        u32 length = 0;
        u32 next = units;

        u32 end() const { return start + length; }
    };

    // Room for an object inside a run.
    struct Fit {
        Run before; // of length 0 if `run` is the first
        Run run;
        u32 start;
    };

    HeapPage(const SlabContext& context, Page& head)
        : context_(context), head_(head), bytes_(context.pages.memmap().address_of(head))
    {}

    std::byte* address_of(u32 start) const { return bytes_ + start * unit; }
    u32 unit_at(const std::byte* address) const { return u32(address - bytes_) / unit; }
    u32 in_use() const { return SlabState::of(head_).in_use(); }

    // The first run that has room, at a multiple of `alignment` units.
    std::optional<Fit> first_fit(u32 length, u32 alignment) const;
    void take(const Fit& fit, u32 length);

    // Returns the run that these units have become part of.
    Run give(u32 start, u32 length);

    // Where the list first differs from the gaps between the objects in the ledger. The calls
    // above trust the list, so this comes first: a stale pointer can reach it.
    std::optional<u32> find_damage() const;

    // Writes the list afresh, from the ledger.
    void mend();

    // The first gap between live objects from `start` on. Its `next` is not set.
    Run gap_from(u32 start) const;

private:
    u32 first() const { return SlabState::of(head_).first_free(); }
    Run read(u32 start) const;
    void write(Run run) const;
    void link(Run before, u32 next);
    void add_in_use(i64 change);

    const SlabContext& context_;
    Page& head_;
    std::byte* bytes_;
};

} // namespace smm
