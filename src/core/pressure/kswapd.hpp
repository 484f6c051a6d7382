// SPDX-License-Identifier: GPL-2.0
// The work of a node's two daemons. daemons.hpp decides when they do it.
#pragma once

#include "core/pressure/vm.hpp"

namespace smm {

// What a daemon is asked to make available.
struct Need {
    Order order{};
    ZoneType highest_zone = ZoneType::Normal;
};

// Whether one zone is above its high watermark for this need.
//
// Linux: pgdat_balanced().
bool is_balanced(const Node& node, Need need);

// The sum of the boosts of the zones that the need may use.
Pages boost_of(const Node& node, Need need);

// kswapd reclaims until the node is balanced. If it is already, kswapd frees as
// much clean cache as the boost asks for. Either way the boost then ends.
//
// Linux: balance_pgdat().
void run_kswapd(Vm& vm, const Node& node, Need need);

// Whether kcompactd could help. Linux: kcompactd_node_suitable().
bool needs_compaction(const Vm& vm, const Node& node, Need need);

// Linux: kcompactd_do_work().
void run_kcompactd(Vm& vm, const Node& node, Need need);

} // namespace smm
