// SPDX-License-Identifier: GPL-2.0
// WebAssembly's memory is one array that can only grow. What it grows by is zeros, and costs the
// browser nothing until it is written. So a machine is cheap as long as nobody clears its pages.
#pragma once

#include "core/page/memmap.hpp"

namespace smm::web {

// New memory that is never given back. Empty if the browser has no more.
Region grow_memory(size_t bytes);

// Makes `memory` all zeros, and writes only to those of its pages that are not.
void scrub(Region memory);

// Zeros from the heap, for free() to take back. It refuses the call if there are none.
void* allocate_zeroed(size_t bytes);

} // namespace smm::web
