// SPDX-License-Identifier: GPL-2.0
#include "console/views/views.hpp"

namespace smm {

Result<> print_kmap(Machine& machine, Writer& out)
{
    const Kmap& kmap = machine.kmap();
    if (const Result<> valid = kmap.validate(); !valid.ok()) {
        valid.error().describe(out);
        out.write("\n");
        return {};
    }
    out.print("bits={} direct_map=0x{:x} pages={}\n", kmap.is_32_bit() ? 32 : 64,
              kmap.direct_map_start(), kmap.direct_map_pages());
    if (!kmap.is_32_bit())
        return {};

    const std::span<const Kmap::Slot> slots = kmap.slots();
    size_t used = 0;
    size_t idle = 0;
    for (const Kmap::Slot& slot : slots) {
        used += slot.has_users() ? 1 : 0;
        idle += slot.count == 1 ? 1 : 0;
    }
    out.print("window=0x{:x} slots={} used={} idle={} free={} flushes={}\n", Kmap::window_start,
              slots.size(), used, idle, slots.size() - used - idle, kmap.flushes());

    for (size_t number = 0; number < slots.size(); ++number) {
        if (const Kmap::Slot& slot = slots[number]; slot.page != nullptr)
            out.print("slot={} address=0x{:x} pfn={} count={} {}\n", number,
                      Kmap::address_of_slot(number), machine.pages().memmap().pfn_of(*slot.page),
                      slot.count, slot.has_users() ? "used" : "idle");
    }
    return {};
}

} // namespace smm
