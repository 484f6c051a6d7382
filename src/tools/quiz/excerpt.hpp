// SPDX-License-Identifier: GPL-2.0
// Cuts long replies and narrations down to what explains a miss.
#pragma once

#include <string>

#include "core/base/text.hpp"

namespace smm::tools::quiz {

// All of a short reply. Of a long one, the line that has most of the start of `words`.
std::string reply_near(Text reply, Text words);

// The first lines, and how many are left out.
std::string start_of_narration(Text narration);

} // namespace smm::tools::quiz
