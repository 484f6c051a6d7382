// SPDX-License-Identifier: GPL-2.0
// The findings, for people and for programs.
#pragma once

#include "tools/mirror/findings.hpp"

namespace smm::tools {

// One or two sentences.
std::string summary_of(const Findings& findings);

// The line that follows the answer to a request that may sleep.
void print_range(Writer& out, const Findings& findings);

// Who has the memory, what each order has left, and the advice.
void print_details(Writer& out, const Findings& findings);

// One object on one line. `notes` are as a plan prints them, and `replies` are the steps'.
std::string json_of(const Findings& findings, Text notes, Text replies);

} // namespace smm::tools
