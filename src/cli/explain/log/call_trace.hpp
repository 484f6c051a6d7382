// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "cli/explain/log/cursor.hpp"
#include "cli/explain/report.hpp"

namespace smm::cli::explain {

// Notes what "function+0x9f/0xff0 [module]" says of the report. `at` is after the plus.
bool read_frame(Cursor& at, Report& report);

} // namespace smm::cli::explain
