// SPDX-License-Identifier: GPL-2.0
// Whether compacting a zone could help a request.
#pragma once

#include "core/pressure/vm.hpp"

namespace smm {

// Free pages that compaction needs beyond the watermark: the block itself, and
// as many again to copy into. Linux: compact_gap().
constexpr Pages room_to_compact(Order order)
{
    return 2 * order.pages();
}

// Whether the zone would have that room with `extra` more free pages.
bool has_room_to_compact(const Zone& zone, const Demand& demand, Pages extra = 0);

enum class Prospect : u8 {
    HasBlock,        // the request could be served as it is
    WorthCompacting, // it has the room, and what it lacks is due to fragmentation
    TooFewFreePages,
};

// Linux: compaction_suit_allocation_order(), compaction_suitable().
Prospect prospect_for(const Vm& vm, const Zone& zone, const Demand& demand);

} // namespace smm
