// SPDX-License-Identifier: GPL-2.0
// What would help.
#pragma once

#include "tools/account/cures.hpp"
#include "tools/mirror/findings.hpp"

namespace smm::tools {

// The largest holder that reclaim can't simply drop, if less than a tenth of memory is free or
// could be. Otherwise null.
const Holder* hoarder_in(const Findings& findings);

// The best first. Empty if all is well.
std::vector<Step> advice_for(const Findings& findings);

} // namespace smm::tools
