// SPDX-License-Identifier: GPL-2.0
// What a caller asks for, and what one attempt to serve it is allowed.
#pragma once

#include "core/page/gfp.hpp"

namespace smm {

// Linux: nodemask_t.
class NodeMask {
public:
    static constexpr NodeMask all() { return NodeMask(~u64{0}); }
    constexpr explicit NodeMask(u64 bits = 0) : bits_(bits) {}

    constexpr bool has(NodeId node) const { return (bits_ >> node.value & 1) != 0; }
    constexpr void add(NodeId node) { bits_ |= u64{1} << node.value; }
    constexpr void remove(NodeId node) { bits_ &= ~(u64{1} << node.value); }
    constexpr bool meets(NodeMask other) const { return (bits_ & other.bits_) != 0; }
    constexpr NodeMask operator|(NodeMask other) const { return NodeMask(bits_ | other.bits_); }
    constexpr bool operator==(const NodeMask&) const = default;

private:
    u64 bits_;
};

// A process inside the shadow machine. Zero is the kernel itself.
using ProcessId = Id<struct ProcessTag>;

// Linux: the arguments of __alloc_pages().
struct Request {
    Order order{};
    Gfp gfp = gfp_kernel;
    CpuId cpu{};
    NodeId node{}; // where the search starts
    NodeMask nodes = NodeMask::all();
    ProcessId process{}; // on whose behalf. Linux: current
};

enum class Mark : u8 { Min, Low, High };

constexpr Text name_of(Mark mark)
{
    return mark == Mark::Min ? "min" : mark == Mark::Low ? "low" : "high";
}

// Linux: the ALLOC_* flags in mm/internal.h.
enum class AllocFlag : u16 {
    NoWatermarks = 1 << 0,
    Oom = 1 << 1,        // the caller is dying, and will give memory back
    NonBlock = 1 << 2,   // the caller can't wait for reclaim
    MinReserve = 1 << 3, // __GFP_HIGH
    HighAtomic = 1 << 4, // may use, and add to, the highatomic reserve
    Cma = 1 << 5,
    NoFragment = 1 << 6, // a lower zone is better than a mixed pageblock
    Kswapd = 1 << 7,
    NeverFragment = 1 << 8, // and so is failing. Linux: the former, under vm.defrag_mode
};

template <>
inline constexpr bool is_flag<AllocFlag> = true;
using AllocFlags = Flags<AllocFlag>;

// Linux: ALLOC_RESERVES.
inline constexpr AllocFlags any_reserve =
    AllocFlag::MinReserve | AllocFlag::HighAtomic | AllocFlag::Oom;

// The terms of one pass over the zones. The slow path makes several, each on
// easier terms than the one before.
struct Terms {
    Mark mark = Mark::Low;
    AllocFlags flags{};

    // The fast path: stay above low, and touch no reserve but the highatomic one.
    static constexpr Terms first_try(Order order, Gfp gfp)
    {
        const AllocFlags kept = AllocFlag::HighAtomic | AllocFlag::Cma | AllocFlag::Kswapd;
        return {Mark::Low, at_min(order, gfp).flags & kept};
    }

    // The slow path: down to min, and past it for the urgent.
    //
    // Linux: gfp_to_alloc_flags().
    static constexpr Terms at_min(Order order, Gfp gfp)
    {
        AllocFlags flags = common_flags(gfp);
        if (gfp.has(GfpFlag::High))
            flags |= AllocFlag::MinReserve;
        if (!gfp.any(GfpFlag::DirectReclaim | GfpFlag::NoMemAlloc))
            flags |= AllocFlag::NonBlock;
        if (order.value > 0 && flags.has(AllocFlag::MinReserve | AllocFlag::NonBlock))
            flags |= AllocFlag::HighAtomic;
        return {Mark::Min, flags};
    }

    // The last resort of a caller that frees memory: NoWatermarks or Oom.
    static constexpr Terms from_reserve(AllocFlag reserve, Gfp gfp)
    {
        return {Mark::Min, common_flags(gfp) | reserve};
    }

    // The easiest terms that the mask alone can earn.
    static constexpr Terms easiest(Order order, Gfp gfp)
    {
        if (gfp.has(GfpFlag::MemAlloc) && !gfp.has(GfpFlag::NoMemAlloc))
            return from_reserve(AllocFlag::NoWatermarks, gfp);
        return at_min(order, gfp);
    }

private:
    static constexpr AllocFlags common_flags(Gfp gfp)
    {
        AllocFlags flags;
        if (gfp.has(GfpFlag::KswapdReclaim))
            flags |= AllocFlag::Kswapd;
        if (gfp.has(GfpFlag::Movable))
            flags |= AllocFlag::Cma;
        return flags;
    }
};

// A request as one zone sees it.
struct Demand {
    Order order{};
    MigrateType type = MigrateType::Unmovable;
    ZoneType highest_zone = ZoneType::Normal;
    Terms terms{};

    static constexpr Demand of(const Request& request, Terms terms)
    {
        return {request.order, migrate_type_for(request.gfp), highest_zone_for(request.gfp), terms};
    }

    constexpr bool may(AllocFlag flag) const { return terms.flags.has(flag); }
};

} // namespace smm
