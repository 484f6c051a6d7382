// SPDX-License-Identifier: GPL-2.0
// Standard input, output and error, which page/engine-worker.js provides.
#pragma once

#include <string>

#include "core/base/text.hpp"

namespace smm::web {

std::string read_input();
Writer& output();
Writer& errors();

// Ends the call, as a Failure ends the program.
[[noreturn]] void fail(Text message);

// The same, for work that the program can do and a page can't.
[[noreturn]] void refuse(Text reason);

[[noreturn]] void refuse_for_memory();

} // namespace smm::web
