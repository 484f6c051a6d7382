// SPDX-License-Identifier: GPL-2.0
// Making large free blocks by moving pages out of the way.
//
// Linux: mm/compaction.c.
#pragma once

#include "core/pressure/vm.hpp"

namespace smm {

// Linux: enum compact_priority.
enum class CompactEffort : u8 {
    Async, // only pageblocks of the request's type; waits for no page lock
    Light,
    Full, // moves pages into any pageblock, and is never deferred
};

// Free pages that compaction needs beyond the watermark: the block itself, and
// as many again to copy into. Linux: compact_gap().
constexpr Pages room_to_compact(Order order)
{
    return 2 * order.pages();
}

// Whether the zone would have that room with `extra` more free pages.
bool has_room_to_compact(const Zone& zone, const Demand& demand, Pages extra = 0);

// It has the room, and a costly request lacks a block because of fragmentation.
//
// Linux: compaction_suitable().
bool worth_compacting(const Vm& vm, const Zone& zone, const Demand& demand);

// Compacts until `demand` could be met, unless that is pointless or deferred.
//
// Linux: the loop body of try_to_compact_pages().
Compacted compact_for_locked(Vm& vm, Zone& zone, const Demand& demand, CompactEffort effort);

// Compacts all of the zone, and says how many pages moved.
//
// Linux: writing to /proc/sys/vm/compact_memory.
Pages compact_fully_locked(Vm& vm, Zone& zone);

} // namespace smm
