// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "tools/explain/answer/findings.hpp"

namespace smm::tools::explain {

// One object, on one line.
void print_json(Writer& out, const Findings& findings);

} // namespace smm::tools::explain
