// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <initializer_list>
#include <utility>
#include <vector>

#include "core/base/text.hpp"

namespace smm::tools {

// The same throws on every host, which the standard library's distributions do not promise.
// Throw once in a statement: compilers evaluate arguments in different orders.
class Dice {
public:
    // Each `purpose` gets its own run of throws from a seed.
    Dice(u64 seed, Text purpose) : state_(seed)
    {
        for (const char letter : purpose)
            state_ = next() + static_cast<u8>(letter);
    }

    // Both ends are included.
    u64 between(u64 least, u64 most) { return least + next() % (most - least + 1); }

    bool one_in(u64 count) { return between(1, count) == 1; }

    template <typename T>
    T one_of(std::initializer_list<T> choices)
    {
        return choices.begin()[index_below(choices.size())];
    }

    // Removes one item and returns it.
    template <typename T>
    T draw(std::vector<T>& items)
    {
        std::swap(items[index_below(items.size())], items.back());
        T item = std::move(items.back());
        items.pop_back();
        return item;
    }

private:
    size_t index_below(size_t count) { return static_cast<size_t>(next() % count); }

    // SplitMix64, by Steele, Lea and Flood.
    u64 next()
    {
        u64 bits = state_ += 0x9e3779b97f4a7c15;
        bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
        bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
        return bits ^ (bits >> 31);
    }

    u64 state_;
};

} // namespace smm::tools
