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

} // namespace smm
