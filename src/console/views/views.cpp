// SPDX-License-Identifier: GPL-2.0
#include "console/views/views.hpp"

#include "console/settings.hpp"

namespace smm {

std::span<const View> views()
{
    static constexpr View table[] = {
        {"buddyinfo", "free blocks of each order", print_buddyinfo},
        {"pagetypeinfo", "free blocks and pageblocks of each migrate type", print_pagetypeinfo},
        {"zoneinfo", "sizes, watermarks, reserves and per-CPU lists", print_zoneinfo},
        {"vmstat", "counters", print_vmstat},
        {"meminfo", "totals", print_meminfo},
        {"slabinfo", "objects and slabs of each cache", print_slabinfo},
        {"zonelists", "the order in which each node tries the zones", print_zonelists},
        {"settings", "all that `set` can change", print_settings},
    };
    return table;
}

} // namespace smm
