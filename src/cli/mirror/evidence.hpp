// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "cli/mirror/figures.hpp"
#include "console/mirror/snapshot.hpp"

namespace smm::cli {

// All that the files tell of one machine.
struct Evidence {
    Owned<Snapshot> snapshot;
    Figures figures;
};

} // namespace smm::cli
