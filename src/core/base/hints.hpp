// SPDX-License-Identifier: GPL-2.0
// Hints to the compiler, for the fast paths. Each gives back its argument.
#pragma once

namespace smm {

// Saves an inlining caller its test for null.
template <typename T>
[[gnu::always_inline]] constexpr T* never_null(T* pointer)
{
    if (pointer == nullptr)
        __builtin_unreachable();
    return pointer;
}

// Keeps the address in one register across a call, where GCC would keep each of its terms.
//
// Linux: OPTIMIZER_HIDE_VAR().
template <typename T>
[[gnu::always_inline]] inline T& held_whole(T& object)
{
    T* address = &object;
    asm("" : "+r"(address));
    return *address;
}

} // namespace smm
