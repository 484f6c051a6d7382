// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/pressure/reclaim/goal.hpp"

namespace smm {

// Objects age at twice the rate of pages. Only slabs that empty count as progress.
//
// Linux: shrink_slab().
void shrink_slabs(Reclaim& reclaim, const Node& node);

// Frees all that the shrinkers can. Linux: drop_slab().
void drop_slabs(Vm& vm, CpuId cpu);

} // namespace smm
