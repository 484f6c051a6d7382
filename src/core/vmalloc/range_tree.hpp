// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/base/pinned.hpp"
#include "core/base/units.hpp"

namespace smm {

// The addresses from `start` up to, and without, `end`; and a node of a RangeTree.
class Range {
public:
    u64 start = 0;
    u64 end = 0;

    u64 length() const { return end - start; }

private:
    friend class RangeTree;

    Range* parent_ = nullptr;
    Range* lower_ = nullptr;
    Range* higher_ = nullptr;
    u64 longest_ = 0; // of all ranges in this subtree
    int height_ = 0;
};

// Ranges that do not overlap, by address, in an AVL tree. Each node knows the
// longest range beneath it, so first fit never has to turn back:
//
//                [40-42) longest 9            first_fit(5) goes down to the left,
//               /                 \           where 6 is enough, and never sees
//      [10-12) longest 6      [50-59)         the 9
//     /       \                               first_fit(7) goes to the right
//   [0-1)   [20-26)
//
// Every operation takes logarithmic time, and none needs memory.
//
// Linux: the augmented red-black tree of struct vmap_area in mm/vmalloc.c.
class RangeTree : Pinned {
public:
    void insert(Range& range);
    void remove(Range& range);

    // Moves the ends of a range, but not past a neighbour.
    void resize(Range& range, u64 start, u64 end);

    // The lowest range that ends after `address`. Each search gives null for none.
    Range* at_or_after(u64 address) const;
    Range* containing(u64 address) const;

    // The lowest range of at least this length.
    //
    // Linux: find_vmap_lowest_match().
    Range* first_fit(u64 length) const;

    int height() const { return height_of(root_); }

    // Whether `range` is in order with its children, in balance, and right about its subtree.
    static bool is_sound(const Range& range);

private:
    using Side = Range* Range::*;

    static int height_of(const Range* top) { return top != nullptr ? top->height_ : 0; }
    static u64 longest_of(const Range* top) { return top != nullptr ? top->longest_ : 0; }
    static int tilt_of(const Range& top) { return height_of(top.higher_) - height_of(top.lower_); }
    static void link(Range& parent, Side side, Range* child);
    static void summarize(Range& top);

    void replace(const Range& old, Range* heir);
    Range& rotate(Range& top, Side rising, Side other);
    Range& straighten(Range& top, Side heavy, Side light);
    void repair_from(Range* range);

    Range* root_ = nullptr;
};

} // namespace smm
