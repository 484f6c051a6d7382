// SPDX-License-Identifier: GPL-2.0
// extfrag_index and unusable_index.
#include "core/page/fragmentation.hpp"

#include "console/views/views.hpp"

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

} // namespace smm
