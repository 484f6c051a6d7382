// SPDX-License-Identifier: GPL-2.0
// The views of user memory, reports and fragmentation.
#include "console/views/views.hpp"
#include "core/page/fragmentation.hpp"
#include "core/pressure/report.hpp"

namespace smm {
namespace {

using Index = i64 (FreeBlocks::*)(Order) const;

// As in /sys/kernel/debug/extfrag.
void print_index(Machine& machine, Writer& out, Index index, Text format)
{
    for (const Zone* zone : machine.pages().zones()) {
        const FreeBlocks blocks(zone->areas());
        out.print("Node {}, zone {:8} ", zone->node(), zone->type());
        for (Order order; order <= machine.pages().geometry().max_order; order = order.above()) {
            const i64 thousandths = (blocks.*index)(order);
            const i64 fraction = (thousandths < 0 ? -thousandths : thousandths) % 1000;
            if (thousandths < 0 && fraction != 0)
                out.print("-0.{:03} ", fraction);
            else
                out.print(format, thousandths / 1000, fraction);
        }
        out.write("\n");
    }
}

} // namespace

Result<> print_extfrag_index(Machine& machine, Writer& out)
{
    print_index(machine, out, &FreeBlocks::extfrag_index, "{:2}.{:03} ");
    return {};
}

Result<> print_unusable_index(Machine& machine, Writer& out)
{
    print_index(machine, out, &FreeBlocks::unusable_index, "{}.{:03} ");
    return {};
}

Result<> print_reports(Machine& machine, Writer& out)
{
    return machine.vm().report_log.print(out);
}

Result<> print_processes(Machine& machine, Writer& out)
{
    const MutexGuard guard(machine.vm().lock);
    print_processes_locked(out, machine.vm());
    return {};
}

Result<> print_mappings(Machine& machine, Writer& out)
{
    const MutexGuard guard(machine.vm().lock);
    for (const Owned<Mapping>& each : machine.vm().mappings) {
        if (!each)
            continue;
        out.print("{} {} pages={} resident={} swapped={} dirty={} mapcount={}{}{}{}\n",
                  each->name.view(), each->is_anon() ? "anon" : "file", each->entries.size(),
                  each->resident, each->swapped, each->dirty, each->users.size(),
                  each->mlocked ? " mlocked" : "", each->pinned ? " pinned" : "",
                  each->orphaned ? " killed" : "");
        TRY(yield());
    }
    return {};
}

} // namespace smm
