// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "tools/explain/log/cursor.hpp"
#include "tools/explain/report.hpp"

namespace smm::tools::explain {

// Notes what "function+0x9f/0xff0 [module]" says of the report. `at` is after the plus.
bool read_frame(Cursor& at, Report& report);

} // namespace smm::tools::explain
