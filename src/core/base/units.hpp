// SPDX-License-Identifier: GPL-2.0
// The quantities that the allocator counts in. Each is a type of its own, so
// that a page frame number can't be passed where an order is meant.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>

namespace smm {

using std::size_t;
using u8 = std::uint8_t;
using u16 = std::uint16_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;
using i64 = std::int64_t;

// A number of pages. Signed, because watermark sums go below zero.
using Pages = i64;

inline constexpr unsigned page_shift = 12;
inline constexpr size_t page_size = size_t{1} << page_shift;
inline constexpr size_t cache_line_size = 64;

inline constexpr u64 kib = 1024;
inline constexpr u64 mib = 1024 * kib;
inline constexpr u64 gib = 1024 * mib;

constexpr u64 to_bytes(Pages pages)
{
    return static_cast<u64>(pages) << page_shift;
}

constexpr i64 to_kib(Pages pages)
{
    return pages * static_cast<i64>(page_size / kib);
}

// Rounds down.
constexpr Pages to_pages(u64 bytes)
{
    return static_cast<Pages>(bytes >> page_shift);
}

template <typename Tag>
struct Id {
    unsigned value = 0;

    constexpr auto operator<=>(const Id&) const = default;
};

using CpuId = Id<struct CpuTag>;
using NodeId = Id<struct NodeTag>;
using ZoneId = Id<struct ZoneTag>;

// A block of order n is 2^n pages long, and starts at a multiple of 2^n.
struct Order {
    unsigned value = 0;

    constexpr Pages pages() const { return Pages{1} << value; }
    constexpr size_t bytes() const { return page_size << value; }
    constexpr Order above() const { return {value + 1}; }
    constexpr Order below() const { return {value - 1}; }
    constexpr auto operator<=>(const Order&) const = default;
};

// Page frame number: a physical address, counted in pages.
struct Pfn {
    Pages value = 0;

    constexpr Pfn operator+(Pages pages) const { return {value + pages}; }
    constexpr Pages operator-(Pfn other) const { return value - other.value; }
    constexpr auto operator<=>(const Pfn&) const = default;
};

// From `start` up to, and without, `end`.
struct PfnRange {
    Pfn start;
    Pfn end;

    constexpr Pages pages() const { return end - start; }
    constexpr bool contains(Pfn pfn) const { return start <= pfn && pfn < end; }
    constexpr bool contains(PfnRange inner) const
    {
        return start <= inner.start && inner.end <= end;
    }
};

} // namespace smm
