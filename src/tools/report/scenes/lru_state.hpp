// SPDX-License-Identifier: GPL-2.0
// The state of user memory, as the picture of reclaim shows it.
#pragma once

#include "core/pressure/vm.hpp"
#include "tools/report/scenes/fields.hpp"

namespace smm::tools {

// The latest mappings and processes, and swap. It walks no list of pages.
Fields describe_owners(const Vm& vm);

// Adds whose pages lie where on each LRU list, or in each generation.
Fields describe_user_memory(Vm& vm);

Fields describe(const Process& process);

} // namespace smm::tools
