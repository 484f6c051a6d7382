// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/pressure/vm.hpp"

namespace smm {

enum class Access : u8 { Read, Write };

enum class Touched : u8 {
    Resident,
    FaultedIn,
    Removed, // the page was punched out, and stays so
    NoMemory,
    Killed, // its process has died, perhaps of this very fault
};

// Takes from the host what a file needs to write one page back.
Result<> reserve_disk(Vm& vm, Mapping& mapping, u32 index);

// Uses one page of a mapping, and brings it in first if need be. It is an
// error if the page does not hold what was last written to it.
//
// Linux: handle_mm_fault(), or read() and write() on a file.
Result<Touched> touch(Vm& vm, Mapping& mapping, u32 index, Access access, CpuId cpu);

// Compares every page with what it should hold, wherever it is, and moves none. In a pause, others
// may have the machine.
Result<> verify_locked(Vm& vm, const Mapping& mapping);

} // namespace smm
