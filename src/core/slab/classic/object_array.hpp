// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/base/memory.hpp"

namespace smm {

// A stack of free objects. The newest is the likeliest to be in the CPU's cache, so it is
// handed out first, and the oldest are given up first.
//
//   flush <- [ oldest ... newest ] <-> alloc, free
//
// Linux: struct array_cache.
class ObjectArray {
public:
    Result<> init(size_t limit)
    {
        objects_ = TRY(Vector<void*>::zeroed(limit));
        return {};
    }

    u32 limit() const { return u32(objects_.size()); }
    u32 count() const { return count_; }
    u32 room() const { return limit() - count_; }
    std::span<void* const> objects() const { return {objects_.begin(), count_}; }

    void push(void* object) { objects_[count_++] = object; }
    void* pop() { return objects_[--count_]; }

    void push_all(std::span<void* const> objects)
    {
        for (void* object : objects)
            push(object);
    }

    void drop_newest(u32 count) { count_ -= count; }
    void drop_oldest(u32 count)
    {
        count_ -= count;
        for (u32 kept = 0; kept < count_; ++kept)
            objects_[kept] = objects_[kept + count];
    }

    // How many the reaper takes: none if it has been used since last time, else about a fifth.
    u32 reapers_share()
    {
        if (count_ == 0 || std::exchange(was_used, false))
            return 0;
        const u32 fifth = divide_up(limit(), 5);
        return fifth <= count_ ? fifth : divide_up(count_, 2);
    }

    bool was_used = false; // for an allocation. Linux: touched

private:
    Vector<void*> objects_;
    u32 count_ = 0;
};

} // namespace smm
