// SPDX-License-Identifier: GPL-2.0
// Hints to the compiler, for the fast paths.
#pragma once

#include <bit>

#include "core/base/units.hpp"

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

// The rest are for the slab fast paths on x86-64, where GCC would spend a tenth of the instructions
// on moving values between registers.

// A function's first arguments are to stay where they came in, ready for a call of its slow twin.
[[gnu::always_inline]] inline void left_in_place([[maybe_unused]] auto first,
                                                 [[maybe_unused]] auto second)
{
#ifdef __x86_64__
    asm volatile("" : : "D"(first), "S"(second));
#endif
}

[[gnu::always_inline]] inline u64 rotated_right(u64 word, const int& bits)
{
#ifdef __x86_64__
    asm("movl %1, %%ecx; rorq %%cl, %0" : "+r"(word) : "m"(bits) : "rcx");
    return word;
#else
    return std::rotr(word, bits);
#endif
}

[[gnu::always_inline]] inline u64 with_low_16_bits(u64 word, u64 low)
{
#ifdef __x86_64__
    asm("movw %w1, %w0" : "+r"(word) : "r"(low));
    return word;
#else
    return (word >> 16 << 16) | (low & 0xffff);
#endif
}

} // namespace smm
