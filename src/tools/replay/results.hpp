// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "tools/replay/player.hpp"

namespace smm::tools {

// What the trace held, and what of it could not be followed.
void print_trace_facts(Writer& out, const TraceFacts& facts, u64 slab_blocks, const Score& score);

// A column of figures for each machine; for two, their difference too.
void print_scores(Writer& out, std::span<const Player* const> players);

} // namespace smm::tools
