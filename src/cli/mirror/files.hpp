// SPDX-License-Identifier: GPL-2.0
// Finding and opening a snapshot's files. Nothing else in this directory but mirror.cpp makes a
// system call.
#pragma once

#include "cli/mirror/evidence.hpp"

namespace smm::cli {

// Each path is a file, a /proc directory, or a directory that has one.
Evidence read_paths(std::span<const std::string> paths);

// The running kernel's, from /proc and /sys.
Evidence read_this_machine();

} // namespace smm::cli
