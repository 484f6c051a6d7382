// SPDX-License-Identifier: GPL-2.0
// What kcompactd does when it runs. daemons.hpp decides when that is.
#pragma once

#include "core/pressure/daemons/kswapd.hpp"

namespace smm {

// Whether it could help. Linux: kcompactd_node_suitable().
bool needs_compaction(const Vm& vm, const Node& node, Need need);

// Makes a block in each zone. Linux: kcompactd_do_work().
void run_kcompactd(Vm& vm, const Node& node, Need need);

// One of the looks that Linux's kcompactd takes twice a second.
void run_proactive_compaction(Vm& vm, const Node& node);

} // namespace smm
