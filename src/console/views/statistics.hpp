// SPDX-License-Identifier: GPL-2.0
// The figures that zoneinfo prints for each zone or node, and vmstat in total.
#pragma once

#include "core/page/zone.hpp"

namespace smm {

struct Statistic {
    Text name;
    Pages (*of)(const Zone&);

    Pages sum(std::span<Zone* const> zones) const
    {
        Pages total = 0;
        for (const Zone* zone : zones)
            total += of(*zone);
        return total;
    }
};

std::span<const Statistic> zone_statistics();
std::span<const Statistic> node_statistics();

} // namespace smm
