// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/page/page_allocator.hpp"

namespace smm {

// Tests every invariant of the page allocator, and returns the first that is
// broken. It trusts no pointer, and it may sleep.
//
// Other CPUs may go on allocating. A zone that changes during the walk is
// checked only as far as the walk had come, and its totals are not compared.
Result<> check(const PageAllocator& pages);

} // namespace smm
