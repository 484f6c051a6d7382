// SPDX-License-Identifier: GPL-2.0
// Working back from the zones' watermarks to what set them.
#pragma once

#include "tools/explain/situation.hpp"

namespace smm::tools::explain {

// Linux 5.0 to 5.15 add a boost to the marks that they print, and do not say so.
void uncover_boosts(Situation& situation);

// Whether min_free_kbytes is shared out to this zone.
bool has_share_of_min(const Situation& situation, const ZoneState& zone);

// Without any boost. Nothing if zones that have a share were left out and can't be estimated.
std::optional<i64> min_free_kbytes_of(const Situation& situation, std::optional<i64> total_kib);

} // namespace smm::tools::explain
