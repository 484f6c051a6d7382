// SPDX-License-Identifier: GPL-2.0
#include "core/vmalloc/range_tree.hpp"

#include "core/base/math.hpp"

namespace smm {

void RangeTree::insert(Range& range)
{
    Range* parent = nullptr;
    Range** place = &root_;
    while (*place != nullptr) {
        parent = *place;
        place = range.start < parent->start ? &parent->lower_ : &parent->higher_;
    }
    *place = &range;
    range.parent_ = parent;
    range.lower_ = range.higher_ = nullptr;
    repair_from(&range);
}

void RangeTree::remove(Range& range)
{
    if (range.lower_ == nullptr || range.higher_ == nullptr) {
        replace(range, range.lower_ != nullptr ? range.lower_ : range.higher_);
        repair_from(range.parent_);
        return;
    }

    // The next range up has no lower child, so it is easy to lift into the gap.
    Range* heir = range.higher_;
    while (heir->lower_ != nullptr)
        heir = heir->lower_;
    Range* deepest_change = heir->parent_ == &range ? heir : heir->parent_;
    replace(*heir, heir->higher_);
    link(*heir, &Range::lower_, range.lower_);
    link(*heir, &Range::higher_, range.higher_);
    replace(range, heir);
    repair_from(deepest_change);
}

void RangeTree::resize(Range& range, u64 start, u64 end)
{
    range.start = start;
    range.end = end;
    repair_from(&range);
}

Range* RangeTree::at_or_after(u64 address) const
{
    Range* best = nullptr;
    for (Range* at = root_; at != nullptr;) {
        if (at->end > address)
            best = at;
        at = at->end > address ? at->lower_ : at->higher_;
    }
    return best;
}

Range* RangeTree::containing(u64 address) const
{
    Range* range = at_or_after(address);
    return range != nullptr && range->start <= address ? range : nullptr;
}

Range* RangeTree::first_fit(u64 length) const
{
    Range* at = root_;
    while (at != nullptr) {
        if (longest_of(at->lower_) >= length)
            at = at->lower_;
        else if (at->length() >= length)
            break;
        else
            at = at->higher_;
    }
    return at;
}

bool RangeTree::is_sound(const Range& range)
{
    const Range* lower = range.lower_;
    const Range* higher = range.higher_;
    Range expected = range;
    summarize(expected);
    return range.start < range.end && tilt_of(range) >= -1 && tilt_of(range) <= 1 &&
           range.height_ == expected.height_ && range.longest_ == expected.longest_ &&
           (lower == nullptr || (lower->parent_ == &range && lower->end <= range.start)) &&
           (higher == nullptr || (higher->parent_ == &range && higher->start >= range.end));
}

void RangeTree::link(Range& parent, Side side, Range* child)
{
    parent.*side = child;
    if (child != nullptr)
        child->parent_ = &parent;
}

void RangeTree::summarize(Range& top)
{
    top.height_ = 1 + max(height_of(top.lower_), height_of(top.higher_));
    top.longest_ = max(top.length(), max(longest_of(top.lower_), longest_of(top.higher_)));
}

// Hangs `heir` where `old` hangs.
void RangeTree::replace(const Range& old, Range* heir)
{
    Range* parent = old.parent_;
    if (parent == nullptr)
        root_ = heir;
    else
        (parent->lower_ == &old ? parent->lower_ : parent->higher_) = heir;
    if (heir != nullptr)
        heir->parent_ = parent;
}

// Lifts a child above `top`, and returns it.
//
//   top( child(a, b), c )   becomes   child( a, top(b, c) )
Range& RangeTree::rotate(Range& top, Side rising, Side other)
{
    Range& child = *(top.*rising);
    replace(top, &child);
    link(top, rising, child.*other);
    link(child, other, &top);
    summarize(top);
    summarize(child);
    return child;
}

// The `heavy` side of `top` is two levels too tall. Returns the new top.
Range& RangeTree::straighten(Range& top, Side heavy, Side light)
{
    Range& child = *(top.*heavy);
    if (height_of(child.*light) > height_of(child.*heavy))
        rotate(child, light, heavy);
    return rotate(top, heavy, light);
}

void RangeTree::repair_from(Range* range)
{
    for (; range != nullptr; range = range->parent_) {
        if (tilt_of(*range) > 1)
            range = &straighten(*range, &Range::higher_, &Range::lower_);
        else if (tilt_of(*range) < -1)
            range = &straighten(*range, &Range::lower_, &Range::higher_);
        else
            summarize(*range);
    }
}

} // namespace smm
