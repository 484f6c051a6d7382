// SPDX-License-Identifier: GPL-2.0
// Reclaim does not write dirty page cache. It marks each such page, moves it
// out of the way, and wakes the flusher, which writes whole files. A marked page
// that has become clean goes to the old end of its list, and is the next to go.
//
//   dirty --reclaim--> marked, active --flusher--> clean, oldest --reclaim--> free
//
// Linux: the writeback threads, wakeup_flusher_threads().
#pragma once

#include "core/pressure/vm.hpp"

namespace smm {

inline void wake_flusher_locked(Vm& vm)
{
    vm.flusher_woken.set(true);
}

// If it was woken, it writes all that is dirty. The caller must not hold a node.
void give_flusher_its_turn(Vm& vm);

} // namespace smm
