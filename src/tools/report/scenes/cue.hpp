// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <string>

#include "console/console.hpp"

namespace smm::tools {

// What a line is about to act on. No event tells of a command that only reads, or that
// scribbles on an object, and its names may be gone once it has run.
struct Cue {
    static Cue of(Console& console, Text line);

    std::string command;               // in lower case
    std::string name;                  // its first argument that is no option
    i64 offset = 0;                    // these three only for commands that take an offset
    const std::byte* target = nullptr; // with the offset
    u64 bytes = 0;
};

} // namespace smm::tools
