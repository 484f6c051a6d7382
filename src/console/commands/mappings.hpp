// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "console/names.hpp"

namespace smm {

// What `anon` and `file` bind a name to. The item is a Mapping.
extern const HoldingKind mapping_holding;

} // namespace smm
