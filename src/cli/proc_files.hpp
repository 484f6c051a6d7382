// SPDX-License-Identifier: GPL-2.0
// Finding and opening a snapshot's files.
#pragma once

#include "tools/mirror/evidence.hpp"

namespace smm::cli {

// Each path is a file, a /proc directory, or a directory that has one.
tools::Evidence read_paths(std::span<const std::string> paths);

// The running kernel's, from /proc and /sys.
tools::Evidence read_this_machine();

} // namespace smm::cli
