// SPDX-License-Identifier: GPL-2.0
// What a piece works on: copies, so that it can't harm the machine.
#include <algorithm>

#include "sheet.hpp"

namespace lab {
namespace {

long end_of(Block block)
{
    return block.pfn + (1L << block.order);
}

void require_order(int order)
{
    if (order < 0 || order > max_order)
        throw Mistake("You used order " + std::to_string(order) + ", and orders go from 0 to 10.");
}

} // namespace

std::string words_for(Block block)
{
    return "the order-" + std::to_string(block.order) + " block at pfn " +
           std::to_string(block.pfn);
}

std::string words_for(List list)
{
    constexpr std::array names{"Unmovable", "Movable", "Reclaimable"};
    return "the order-" + std::to_string(list.order) + " " + names.at(size_t(list.type)) + " list";
}

bool FreeLists::has(Block block) const
{
    return std::ranges::count(blocks_, block) > 0;
}

void FreeLists::add(Block block)
{
    require_order(block.order);
    if (block.pfn % (1L << block.order) != 0)
        throw Mistake("You added " + words_for(block) +
                      ", but a block starts at a multiple of its size.");
    for (const Block other : blocks_) {
        if (block.pfn < end_of(other) && other.pfn < end_of(block))
            throw Mistake("You added " + words_for(block) + ", but " + words_for(other) +
                          " is still on the lists. Those pages would be handed out twice.");
    }
    blocks_.push_back(block);
}

void FreeLists::remove(Block block)
{
    if (std::erase(blocks_, block) == 0)
        throw Mistake("You removed " + words_for(block) + ", which is not on the lists.");
}

long Zone::blocks_on(List list) const
{
    require_order(list.order);
    return counts.at(size_t(list.type))[size_t(list.order)];
}

} // namespace lab
