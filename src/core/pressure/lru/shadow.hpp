// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/base/units.hpp"

namespace smm {

// What an evicted page leaves behind in its mapping, so that it is recognised if
// it comes back. workingset.hpp says what for.
//
// Linux: a shadow entry.
struct ShadowEntry {
    enum class From : u8 { Nowhere, Lists, Generations };

    u32 stamp; // its node's clock, or oldest generation; it may wrap
    u8 node;
    u8 uses; // the lists only know whether it had ever been active: 0 or 1
    From from;
};

} // namespace smm
