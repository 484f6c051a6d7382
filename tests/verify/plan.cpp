// SPDX-License-Identifier: GPL-2.0
#include "plan.hpp"

#include <algorithm>
#include <string>

#include "random.hpp"

namespace verify {

Plan::Plan(std::span<char*> words)
    : seed(std::stoull(words[0])), page_requests(std::stoull(words[1])),
      object_requests(std::stoull(words[2]))
{
    Random random(~seed);
    cpus = random.between(1, 4);

    // These sizes give every per-CPU batch from 7 to 63, and highatomic
    // reserves from none to six pageblocks.
    const auto add = [&](unsigned node, bool movable) {
        const unsigned mib = random.one_of({128U, 128U, 256U, 256U, 384U, 512U, 1024U});
        zones.push_back({node, movable, mib, zones.empty() ? first_address : zones.back().end()});
    };
    add(1, false);
    if (random.percent(50))
        add(1, true);
    if (random.percent(50)) {
        const bool normal = random.percent(80);
        if (normal)
            add(2, false);
        if (!normal || random.percent(30))
            add(2, true);
    }
}

bool Plan::has_normal_zone(unsigned node) const
{
    return std::ranges::any_of(zones,
                               [&](QuietZone zone) { return zone.node == node && !zone.movable; });
}

std::uint64_t Plan::pages() const
{
    std::uint64_t pages = 0;
    for (const QuietZone& zone : zones)
        pages += std::uint64_t{zone.mib} * 256;
    return pages;
}

} // namespace verify
