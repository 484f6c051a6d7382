// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "tools/explain/answer/findings.hpp"

namespace smm::tools::explain {

// "page allocation failure", "OOM kill"
Text title_of(const Report& report);

// The answer, who had the memory, the zones' sums, and what to do.
void print_prose(Writer& out, const Findings& findings);

} // namespace smm::tools::explain
