// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "console/console.hpp"

namespace smm {

// What `anon` and `file` bind a name to. The item is a Mapping.
extern const HoldingKind mapping_holding;

// Page index= of a mapping, the first by default. It must be in memory.
Result<Page*> page_of_mapping_locked(const Call& call, const Mapping& mapping);

} // namespace smm
