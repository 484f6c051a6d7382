// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/base/text.hpp"

namespace smm {

// What a part of a story is about, the gravest first.
enum class Topic : u8 {
    Kill,
    Failure,
    HighatomicReserved,
    HighatomicReleased,
    DirectReclaim,
    Compaction,
    Migrated,
    Kswapd,
    KswapdStuck,
    KswapdHopeless,
    Kcompactd,
    Reclaimed,
    Swapped,
    Written,
    Aged,
    Protected,
    Generation,
    RefaultActive,
    RefaultInactive,
    SlowPath,
    KswapdWoken,
    LaterZone,
    Steal,
    Claim,
    ClaimRefused,
    Boost,
    SlabCreated,
    SlabDiscarded,
    RemoteFrees,
    SlabFromCpu,
    SlabFromNode,
    SlabToCpu,
    SlabToNode,
    SlabFull,
    Object,
    ObjectFreed,
    Area,
    Request,
    Refill,
    Hit,
    Free,
    Drain,
    Merge,
    Other,
};

inline constexpr size_t topic_count = static_cast<size_t>(Topic::Other) + 1;

struct TopicTreatment {
    unsigned times_told; // by an abridged story; it only counts the rest

    // Its line in a summary, if it has one.
    Text once{};
    Text often{};
};

TopicTreatment treatment_of(Topic topic);

} // namespace smm
