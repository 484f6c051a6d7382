// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/pressure/vm.hpp"

namespace smm {

enum class OomOutcome : u8 { KilledAnother, KilledCaller, NothingToKill };

// The pages that killing the process would free. Each point of oom_score_adj
// adds a thousandth of swap and the memory of `nodes`. Empty if it may not be killed.
//
// Linux: oom_badness().
std::optional<i64> badness(const Vm& vm, const Process& process, NodeMask nodes = NodeMask::all());

// Whether the mask keeps a request off a node that has memory.
//
// Linux: constrained_alloc().
bool is_constrained(const Vm& vm, NodeMask nodes);

// Killing a process that is bound to other nodes would not help.
//
// Linux: oom_cpuset_eligible().
bool is_candidate(const Vm& vm, const Process& process, NodeMask nodes);

// Kills the process with the highest badness. Its memory is free on return,
// unless it is the caller, which is left dying so that it can finish this request.
//
// Linux: out_of_memory().
OomOutcome out_of_memory_locked(Vm& vm, const Request& request);

} // namespace smm
