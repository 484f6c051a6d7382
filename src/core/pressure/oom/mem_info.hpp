// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/pressure/vm.hpp"

namespace smm {

// The "Mem-Info:" part of a report, for the zones that `request` may use. It
// takes no lock.
//
// Linux: __show_mem().
void print_mem_info(Writer& out, Vm& vm, const Request& request);

} // namespace smm
