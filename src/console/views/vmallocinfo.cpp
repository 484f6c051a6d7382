// SPDX-License-Identifier: GPL-2.0
#include "console/views/views.hpp"

namespace smm {
namespace {

void print_area(Writer& out, const AreaInfo& area)
{
    out.print("0x{:016x}-0x{:016x} {:7}", area.address, area.address + area.bytes(), area.bytes());
    if (area.state == AreaState::Unpurged) {
        out.write(" unpurged vm_area\n");
        return;
    }
    out.print(" {} pages={} vmalloc", area.caller.view(), area.pages);
    for (unsigned node = 0; node < max_nodes; ++node) {
        if (area.pages_on_node[node] != 0)
            out.print(" N{}={}", node, area.pages_on_node[node]);
    }
    out.write("\n");
}

} // namespace

// Linux: vmalloc_info_show().
Result<> print_vmallocinfo(Machine& machine, Writer& out)
{
    for (u64 address = 0; const auto area = machine.vmalloc().area_at_or_after(address);) {
        print_area(out, *area);
        address = area->address + area->bytes();
        TRY(yield());
    }
    return {};
}

} // namespace smm
