// SPDX-License-Identifier: GPL-2.0
// The state of a cache and of its slabs, as their pictures show it.
#pragma once

#include <set>
#include <unordered_map>

#include "core/machine/machine.hpp"
#include "tools/report/scenes/fields.hpp"

namespace smm::tools {

// The name under which each live object was allocated.
using ObjectNames = std::unordered_map<const void*, std::string>;

// Empty if it has none.
Text name_at(const ObjectNames& names, const void* object);

// Where its slabs are. `heads` are all of them.
Fields describe_cache(Machine& machine, const SlabCache& cache, const std::set<Page*>& heads);

// The slots around `near`, and the slab's free chains. Of a page of SLOB's, its objects and runs.
Fields describe_slab(Machine& machine, const SlabCache& cache, Page& head, Slot near,
                     const ObjectNames& names);

} // namespace smm::tools
