// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "tools/explain/report.hpp"

namespace smm::tools::explain {

// As the kernel printed it, or as the log proves it. Nothing if it does neither.
std::optional<Constraint> constraint_of(const Report& report, i64 page_kib);

} // namespace smm::tools::explain
