// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "cli/explain/answer/findings.hpp"

namespace smm::cli::explain {

// "page allocation failure", "OOM kill"
Text title_of(const Report& report);

// The answer, who had the memory, the zones' sums, and what to do.
void print_prose(Writer& out, const Findings& findings);

} // namespace smm::cli::explain
