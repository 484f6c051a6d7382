// SPDX-License-Identifier: GPL-2.0
// Findings in words.
#pragma once

#include "tools/explain/verdict.hpp"

namespace smm::tools::explain {

// As the log names them, or else as Linux 6.12 would.
std::string flags_text(const Report& report, const Situation& situation);

// "free 300 - 7 rounding = 293 <= min 401"
std::string sum_text(const WatermarkCheck& check, Mark mark = Mark::Min);

// What the mask asks for and allows.
std::string request_text(const Situation& situation);

// Why that is the zone's cause.
std::string reason_text(const Situation& situation, const ZoneState& zone, const Verdict& verdict);

// What the reader should know about the report as a whole.
std::vector<std::string> notes_on(const Report& report, const Situation& situation);

} // namespace smm::tools::explain
