// SPDX-License-Identifier: GPL-2.0
// Whom the OOM killer chose, and why.
#pragma once

#include "tools/explain/report.hpp"

namespace smm::tools::explain {

// The tasks that are larger than the victim, and have a negative oom_score_adj below its own. If
// the table does not have the victim, those that may never be killed. Only the largest few.
std::vector<Task> shielded_tasks(const Report& report);

// Whole sentences. Empty if the log does not show why.
std::string why_this_victim(const Report& report, i64 page_kib);

} // namespace smm::tools::explain
