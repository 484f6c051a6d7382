// SPDX-License-Identifier: GPL-2.0
#include "core/machine/machine.hpp"

#include "core/page/check.hpp"

namespace smm {

Result<Owned<Machine>> Machine::boot(const Layout& layout, Region region)
{
    Owned<Machine> machine = TRY(Owned<Machine>::create());
    TRY(machine->pages_.boot(layout, region));
    TRY(machine->slabs_.boot());
    return machine;
}

Result<> Machine::check()
{
    TRY(smm::check(pages_));
    return slabs_.check();
}

} // namespace smm
