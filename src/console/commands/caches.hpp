// SPDX-License-Identifier: GPL-2.0
// The commands that look at one cache.
#pragma once

#include "console/command.hpp"

namespace smm {

Result<> list_slabs(const Call& call);
Result<> print_cost(const Call& call);

} // namespace smm
