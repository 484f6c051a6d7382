// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "console/console.hpp"

namespace smm::cli {

// Would `request` succeed, how often in a row, and what stops the next? The
// blocks that it counts stay allocated.
void answer_question(Console& console, Request request, Writer& out);

} // namespace smm::cli
