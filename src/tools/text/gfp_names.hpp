// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <optional>

#include "core/page/gfp.hpp"

namespace smm::tools {

// One name in a mask that any release of Linux printed, in today's flags. They
// are empty if it makes no difference to the shadow. Nothing if it is unknown.
std::optional<Gfp> gfp_named(Text name);

} // namespace smm::tools
