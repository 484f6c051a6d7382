// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <span>
#include <string>

#include "core/base/text.hpp"

namespace smm::cli {

using Words = std::span<const std::string>;

// What follows `shadowmm` on a command line.
struct Subcommand {
    Text name;
    Text usage;
    Text summary;

    // Returns the exit status, or throws a Failure.
    int (*run)(Words arguments);
};

// Each is defined in the file of its name, but `size` is in run.cpp.
extern const Subcommand explain_subcommand;
extern const Subcommand run_subcommand;
extern const Subcommand report_subcommand;
extern const Subcommand size_subcommand;
extern const Subcommand mirror_subcommand;
extern const Subcommand replay_subcommand;
extern const Subcommand score_subcommand;
extern const Subcommand quiz_subcommand;
extern const Subcommand grade_subcommand;

} // namespace smm::cli
