// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "console/console.hpp"

namespace smm {

// What `alloc` binds a name to. The item is the block's head. That, like the head of each block
// of a `fill`, has the id of its name in Page::owner_data.
extern const HoldingKind block_holding;

// Page index= of the block that `name` holds; its head by default.
Result<Page*> page_of_block(const Call& call, Text name);

} // namespace smm
