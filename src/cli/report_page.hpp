// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <string>

#include "core/base/text.hpp"

namespace smm::cli {

// The whole HTML page around a Recorder's JSON.
std::string make_page(Text json);

} // namespace smm::cli
