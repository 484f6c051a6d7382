// SPDX-License-Identifier: GPL-2.0
// Whom the OOM killer chose, and why.
#pragma once

#include "tools/explain/report.hpp"

namespace smm::tools::explain {

// Tasks larger than the victim that an oom_score_adj below the victim's kept alive.
std::vector<Task> shielded_tasks(const Report& report);

// Whole sentences. Empty if there was no victim, or the log has no table.
std::string why_this_victim(const Report& report, i64 page_kib);

} // namespace smm::tools::explain
