// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "console/mirror/snapshot.hpp"

namespace smm {

// The running kernel's zones, as survey.c finds them.
Result<Owned<Snapshot>> survey_host();

} // namespace smm
