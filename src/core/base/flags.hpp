// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <type_traits>

namespace smm {

// A set of the bits that `Enum` names.
template <typename Enum>
class Flags {
public:
    using Bits = std::underlying_type_t<Enum>;

    constexpr Flags() = default;
    constexpr Flags(Enum flag) : bits_(static_cast<Bits>(flag)) {}
    constexpr explicit Flags(Bits bits) : bits_(bits) {}

    constexpr Bits bits() const { return bits_; }
    constexpr bool any(Flags these) const { return (bits_ & these.bits_) != 0; }
    constexpr bool has(Flags these) const { return (bits_ & these.bits_) == these.bits_; }
    constexpr Flags without(Flags these) const { return Flags(Bits(bits_ & ~these.bits_)); }
    constexpr Flags operator|(Flags these) const { return Flags(Bits(bits_ | these.bits_)); }
    constexpr Flags operator&(Flags these) const { return Flags(Bits(bits_ & these.bits_)); }
    constexpr Flags& operator|=(Flags these) { return *this = *this | these; }
    constexpr bool operator==(const Flags&) const = default;

private:
    Bits bits_ = 0;
};

// Set this for an enum, and `|` on two of its names gives Flags.
template <typename Enum>
inline constexpr bool is_flag = false;

template <typename Enum>
requires is_flag<Enum>
constexpr Flags<Enum> operator|(Enum left, Enum right)
{
    return Flags<Enum>(left) | right;
}

} // namespace smm
