// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <type_traits>

#include "core/base/units.hpp"

namespace smm {

template <typename T>
constexpr T min(T left, std::type_identity_t<T> right)
{
    return right < left ? right : left;
}

template <typename T>
constexpr T max(T left, std::type_identity_t<T> right)
{
    return left < right ? right : left;
}

// Where the bounds cross, a value at or past `high` gives `high`, and any other
// gives `low`. Per-CPU list sizes reach that case, and Linux settles it so.
template <typename T>
constexpr T clamp(T value, std::type_identity_t<T> low, std::type_identity_t<T> high)
{
    return value >= high ? high : max(value, low);
}

template <typename T>
constexpr T divide_up(T value, std::type_identity_t<T> divisor)
{
    return (value + divisor - 1) / divisor;
}

template <typename T>
constexpr T round_up(T value, std::type_identity_t<T> multiple)
{
    return divide_up(value, multiple) * multiple;
}

template <typename T>
constexpr T round_down(T value, std::type_identity_t<T> multiple)
{
    return value / multiple * multiple;
}

// Rounds down.
constexpr u64 square_root(u64 value)
{
    u64 root = 0;
    for (u64 bit = u64{1} << 31; bit != 0; bit >>= 1) {
        if ((root | bit) * (root | bit) <= value)
            root |= bit;
    }
    return root;
}

// Spreads the bits of a seed: the output function of SplitMix64.
constexpr u64 scramble(u64 seed)
{
    seed += 0x9e3779b97f4a7c15;
    seed = (seed ^ seed >> 30) * 0xbf58476d1ce4e5b9;
    seed = (seed ^ seed >> 27) * 0x94d049bb133111eb;
    return seed ^ seed >> 31;
}

} // namespace smm
