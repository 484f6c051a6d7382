// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/page/zonelist.hpp"

namespace smm {

// A bank of memory, and the CPUs that are nearest to it.
//
// Linux: struct pglist_data.
struct Node : Pinned {
    explicit Node(NodeId node_id) : id(node_id) {}

    const NodeId id;
    unsigned cpus = 0;

    // From the lowest zone up.
    BoundedVector<Zone*, all_zone_types.size()> zones;

    // Its own zones from the highest down; then those of the other nodes,
    // nearest first. Linux: node_zonelists[].
    Vector<Zone*> zonelist;

    // With __GFP_THISNODE the list ends after the node's own zones.
    UsableZones zones_for(const Request& request) const
    {
        const size_t length = request.gfp.has(GfpFlag::ThisNode) ? zones.size() : zonelist.size();
        return {{zonelist.begin(), length}, highest_zone_for(request.gfp), request.nodes};
    }

    // For each value of these bits of a mask, the first zone to try. Null if the node has none of
    // its own, or if the bits contradict each other.
    static constexpr Gfp deciding_bits = gfp_zone_choices | gfp_mobility_choices;
    std::array<Zone*, deciding_bits.bits() + 1> preferred{};

    Zone* find(ZoneType type) const
    {
        for (Zone* zone : zones) {
            if (zone->type() == type)
                return zone;
        }
        return nullptr;
    }
};

} // namespace smm
