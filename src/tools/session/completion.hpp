// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <string>
#include <vector>

#include "console/console.hpp"

namespace smm::tools {

struct Completion {
    size_t typed = 0;                 // letters at the line's end, which a choice replaces
    std::vector<std::string> choices; // sorted. One that ends in `=` wants a value next
};

// What could end the last word of `line`, going by the usage that `help` prints.
Completion complete(Console& console, Text line);

} // namespace smm::tools
