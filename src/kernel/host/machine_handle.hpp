// SPDX-License-Identifier: GPL-2.0
// To C, a machine is an opaque pointer.
#pragma once

#include "core/machine/machine.hpp"

struct smm_machine;

namespace smm {

inline Machine& machine_of(smm_machine* handle)
{
    return *reinterpret_cast<Machine*>(handle);
}

inline smm_machine* handle_of(Machine& machine)
{
    return reinterpret_cast<smm_machine*>(&machine);
}

} // namespace smm
