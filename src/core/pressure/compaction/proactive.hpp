// SPDX-License-Identifier: GPL-2.0
// Proactive compaction makes huge pages before anybody stalls for one. A score says
// what percentage of free memory is in smaller blocks. With the default
// compaction_proactiveness of 20:
//
//   score  0 ......................... 80 ........ 90 ..... 100
//                               it stops here      it starts above here
#pragma once

#include "core/pressure/vm.hpp"

namespace smm {

// Linux: fragmentation_score_node().
i64 fragmentation_score(const Node& node);

// Linux: should_proactive_compact_node().
bool is_too_fragmented(const Vm& vm, const Node& node);

bool is_compact_enough(const Vm& vm, const Zone& zone);

} // namespace smm
