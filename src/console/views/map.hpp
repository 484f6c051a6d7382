// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/machine/machine.hpp"

namespace smm {

// The most pages that print_map_of() draws one by one.
inline constexpr Pages most_single_pages = 1024;

// Draws the part of each zone that lies in `pfns`, and a legend.
Result<> print_map_of(Machine& machine, PfnRange pfns, Writer& out);

} // namespace smm
