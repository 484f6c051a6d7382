// SPDX-License-Identifier: GPL-2.0
// How many of each zone's pages in use reclaim and compaction could work on.
#pragma once

#include "tools/mirror/evidence.hpp"

namespace smm::tools {

// Every other page in use is the kernel's, and stays where it is.
struct Occupants {
    Pages cache = 0;      // clean, and mapped by nobody
    Pages busy_cache = 0; // dirty or mapped
    Pages anon = 0;       // with shmem
    Pages locked = 0;     // can move, but can't be evicted
    Pages slab = 0;       // reclaimable, or on per-CPU lists: can be freed, but can't move

    Pages total() const { return cache + busy_cache + anon + locked + slab; }

    // Each kind times `part` / `whole`.
    Occupants share(Pages part, Pages whole) const;
};

struct Occupancy {
    // Nothing if the files have no counts of cache and anonymous memory.
    static std::optional<Occupancy> of(const Evidence& evidence);

    Pages total() const;

    std::map<std::pair<u64, ZoneType>, Occupants> zones; // by node and type
    Pages free_swap = 0;
};

} // namespace smm::tools
