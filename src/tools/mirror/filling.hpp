// SPDX-License-Identifier: GPL-2.0
// Turning a mirror's pages in use into cache, anonymous memory and slab.
//
// The files say how many there are of each, but not where. What matters most is where the
// kernel's own pages (#) lie, since one of them spoils a whole block:
//
//   best    [ c . c c ][ c a . a ][ a a a a ][ # # # # ]
//   worst   [ # . c a ][ # a . c ][ # a c a ][ # c a a ]
#pragma once

#include "console/console.hpp"
#include "tools/mirror/occupancy.hpp"

namespace smm::tools {

// A filled page has contents, and so costs real memory.
inline constexpr u64 most_bytes_filled = 512 * mib;

// Each is for a mirror that has just booted, and whose counts are divided by `scale`.

// All cache and reclaimable slab can be freed, and swap has its room. Returns the pages filled,
// which are fewer than all if that would take more than most_bytes_filled.
Pages fill_at_best(Console& console, const Occupancy& occupancy, Pages scale);

// As many blocks of `order` as can be are spoilt, and only idle cache can be freed.
void fill_at_worst(Console& console, const Occupancy& occupancy, Pages scale, Order order);

} // namespace smm::tools
