// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "cli/explain/verdict.hpp"

namespace smm::cli::explain {

// A change with which the same numbers pass.
struct Remedy {
    std::string change;
    std::string caveat;
    NodeId node; // where the request would then be served
    ZoneType zone = ZoneType::Normal;
    WatermarkCheck check;
};

// Tries each change on a copy, and keeps those that work. None if the request
// passes as it is.
std::vector<Remedy> find_remedies(const Situation& situation);

} // namespace smm::cli::explain
