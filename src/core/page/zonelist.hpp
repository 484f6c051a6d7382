// SPDX-License-Identifier: GPL-2.0
// The order in which a request tries the zones.
#pragma once

#include "core/page/zone.hpp"

namespace smm {

struct Node;

// The zones of a zonelist that one request may use, in the list's order.
//
// Linux: for_each_zone_zonelist_nodemask().
class UsableZones {
public:
    class Iterator {
    public:
        Iterator(const UsableZones& zones, Zone* const* at) : zones_(zones), at_(zones.skip(at)) {}
        Zone& operator*() const { return **at_; }
        void operator++() { at_ = zones_.skip(at_ + 1); }
        bool operator!=(Zone* const* end) const { return at_ != end; }

    private:
        const UsableZones& zones_;
        Zone* const* at_;
    };

    UsableZones(std::span<Zone* const> list, ZoneType highest, NodeMask nodes)
        : first_(list.data()), end_(list.data() + list.size()), nodes_(nodes), highest_(highest)
    {
        first_ = skip(first_);
    }

    bool empty() const { return first_ == end_; }

    // Linux: ac->preferred_zoneref.
    Zone& preferred() const { return **first_; }

    Iterator begin() const { return {*this, first_}; }
    Zone* const* end() const { return end_; }

private:
    Zone* const* skip(Zone* const* at) const
    {
        while (at != end_ && ((*at)->type() > highest_ || !nodes_.has((*at)->node())))
            ++at;
        return at;
    }

    Zone* const* first_;
    Zone* const* end_;
    NodeMask nodes_;
    ZoneType highest_;
};

// Fills in the zonelist of each node. `nodes` are in the order of their ids.
//
// Linux: build_zonelists().
Result<> build_zonelists(std::span<Node* const> nodes, const Layout& layout);

} // namespace smm
