// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <cstdint>
#include <map>
#include <unordered_map>

namespace verify {

// Where pfns differ, objects that share a slab in Linux must still share one in the shadow,
// and no others. A pair lasts while it has an object.
class SlabPairs {
public:
    // False if either slab is paired with another.
    bool add(std::uint32_t handle, std::uint32_t theirs, std::uint32_t ours)
    {
        const auto known = pairs_.try_emplace(theirs, Pair{ours}).first;
        const auto back = theirs_of_.try_emplace(ours, theirs).first;
        ++known->second.objects;
        held_[handle] = theirs;
        return known->second.ours == ours && back->second == theirs;
    }

    void remove(std::uint32_t handle)
    {
        const auto pair = pairs_.find(held_.at(handle));
        if (--pair->second.objects > 0)
            return;
        theirs_of_.erase(pair->second.ours);
        pairs_.erase(pair);
    }

private:
    struct Pair {
        std::uint32_t ours;
        unsigned objects = 0;
    };

    std::map<std::uint32_t, Pair> pairs_; // by Linux's pfn
    std::map<std::uint32_t, std::uint32_t> theirs_of_;
    std::unordered_map<std::uint32_t, std::uint32_t> held_;
};

} // namespace verify
