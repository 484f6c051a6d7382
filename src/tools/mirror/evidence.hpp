// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "console/mirror/snapshot.hpp"
#include "tools/mirror/figures.hpp"

namespace smm::tools {

// All that the files tell of one machine.
struct Evidence {
    Owned<Snapshot> snapshot;
    Figures figures;
};

} // namespace smm::tools
