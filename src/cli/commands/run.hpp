// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "cli/input.hpp"
#include "console/script.hpp"

namespace smm::cli {

// Runs a scenario to its end, or to the first line that is not Fine, which it
// names in `complaints`.
Outcome run_scenario(Console& console, Input& input, Writer& replies, Writer& complaints);

// The same for commands from the command line.
Outcome run_commands(Console& console, Text commands, Writer& replies, Writer& complaints);

} // namespace smm::cli
