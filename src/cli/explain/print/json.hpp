// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "cli/explain/answer/findings.hpp"

namespace smm::cli::explain {

// One object, on one line.
void print_json(Writer& out, const Findings& findings);

} // namespace smm::cli::explain
