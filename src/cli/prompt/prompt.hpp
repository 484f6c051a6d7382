// SPDX-License-Identifier: GPL-2.0
#pragma once

namespace smm::cli {

// `shadowmm` alone: a prompt on a terminal, and otherwise `shadowmm run -`.
// Returns the exit status.
int run_prompt();

} // namespace smm::cli
