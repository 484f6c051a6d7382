// SPDX-License-Identifier: GPL-2.0
#include "core/pressure/reclaim/flusher.hpp"

#include "core/pressure/guards.hpp"
#include "core/pressure/memory/user_memory.hpp"

namespace smm {

void give_flusher_its_turn(Vm& vm)
{
    if (!vm.flusher_woken.get())
        return;
    const VmGuard guard(vm);
    if (!vm.flusher_woken.get())
        return;
    vm.flusher_woken.set(false);
    vm.events.emit<event::FlusherRan>(sync_files_locked(vm));
}

} // namespace smm
