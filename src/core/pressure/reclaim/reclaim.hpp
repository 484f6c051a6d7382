// SPDX-License-Identifier: GPL-2.0
// Reclaim frees pages by throwing their data out: page cache is dropped, and
// anonymous memory goes to swap. Start here, then read list_scan.hpp.
//
// Linux: mm/vmscan.c.
#pragma once

#include "core/pressure/reclaim/goal.hpp"

namespace smm {

// One pass over a node's LRU and slabs, at the run's priority.
//
// Linux: shrink_node().
void shrink_node(Reclaim& reclaim, NodeState& node);

// A request reclaims for itself. False if it made no progress.
//
// Linux: try_to_free_pages().
bool direct_reclaim(Vm& vm, const Request& request);

// With zone_reclaim_mode set, a request trims a node before it turns to the next.
// True if it freed anything.
//
// Linux: node_reclaim().
bool node_reclaim(Vm& vm, const Node& node, const Request& request);

// What reclaim could free there at best. Linux: zone_reclaimable_pages().
Pages reclaimable_pages(const Vm& vm, const Zone& zone);

} // namespace smm
