// SPDX-License-Identifier: GPL-2.0
// Who has the pages that are in use.
#pragma once

#include "tools/account/account.hpp"
#include "tools/mirror/figures.hpp"

namespace smm::tools {

// 4, unless meminfo's total and zoneinfo's pages show a larger page.
i64 page_kib_of(const Figures& figures);

// From meminfo, or else from the counters of vmstat or zoneinfo. Nothing if none is there.
std::optional<Account> account_of(const Figures& figures);

std::optional<Swap> swap_of(const Figures& figures);

} // namespace smm::tools
