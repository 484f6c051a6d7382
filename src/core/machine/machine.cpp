// SPDX-License-Identifier: GPL-2.0
#include "core/machine/machine.hpp"

#include "core/page/check.hpp"
#include "core/pressure/check.hpp"
#include "core/pressure/guards.hpp"

namespace smm {

Result<Owned<Machine>> Machine::boot(const Layout& layout, Region region)
{
    Owned<Machine> machine = TRY(Owned<Machine>::create());
    TRY(machine->pages_.boot(layout, region));
    TRY(machine->slabs_.boot());
    TRY(machine->vmalloc_.boot());
    TRY(machine->kmap_.boot());
    TRY(machine->pressure_.boot());
    return machine;
}

Result<> Machine::check()
{
    {
        const NoMigrationGuard guard(vm());
        TRY(smm::check(pages_));
        TRY(slabs_.check());
        TRY(vmalloc_.check());
        TRY(kmap_.check());
    }
    const VmGuard guard(vm());
    return check_locked(vm());
}

} // namespace smm
