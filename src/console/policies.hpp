// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/policy/catalogue.hpp"

namespace smm {

Result<const PolicyKind*> find_policy(Text name);

// Linux's own, and then the others by name. Null starts the walk, and ends it.
const PolicyKind* policy_after(const PolicyKind* previous);

} // namespace smm
