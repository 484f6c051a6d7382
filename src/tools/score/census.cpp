// SPDX-License-Identifier: GPL-2.0
#include "tools/score/census.hpp"

#include <algorithm>
#include <numeric>
#include <vector>

#include "tools/replay/player.hpp"

namespace smm::tools {
namespace {

struct Occupants {
    Pages movable = 0;
    Pages fixed = 0;
};

Occupants occupants_of(Block pageblock, const Memmap& memmap)
{
    Occupants found;
    const auto count = [&](const Page& head) {
        const PageState state = head.state();
        if (state == PageState::Free || state == PageState::PerCpu)
            return;
        const bool movable = state == PageState::Lru || (state == PageState::Allocated &&
                                                         head.owner_data.get() == held_as_movable);
        (movable ? found.movable : found.fixed) += min(head.order(), pageblock.order).pages();
    };
    if (pageblock.head->state() == PageState::Tail) {
        count(memmap.head_of(*pageblock.head));
        return found;
    }
    for (const Block block : BlockWalk(pageblock))
        count(*block.head);
    return found;
}

} // namespace

Census Census::of(const PageAllocator& pages)
{
    const Memmap& memmap = pages.memmap();
    const Order order = pages.geometry().pageblock_order;
    Census census;
    std::vector<Pages> used;
    for (size_t index = 0; index < memmap.pageblocks(); ++index) {
        const auto [movable, fixed] =
            occupants_of({&memmap.descriptors()[index << order.value], order}, memmap);
        used.push_back(movable + fixed);
        census.empty += movable + fixed == 0 ? 1 : 0;
        census.mixed += movable > 0 && fixed > 0 ? 1 : 0;
    }

    // Packing keeps the fullest pageblocks, and empties the others into them.
    const i64 needed =
        divide_up(std::accumulate(used.begin(), used.end(), Pages{0}), order.pages());
    census.possible = std::ssize(used) - needed;
    std::sort(used.begin(), used.end());
    census.copies = std::accumulate(used.begin(), used.begin() + census.possible, Pages{0});
    return census;
}

} // namespace smm::tools
