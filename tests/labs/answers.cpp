// SPDX-License-Identifier: GPL-2.0
// The labs, solved. tests/e2e/host/labs.sh also spoils this in several ways.
#include "../../labs/lab.hpp"

namespace lab {
namespace {

// The first of these orders at which another type has a block.
List search(const Zone& zone, Type wanted, int order, int step)
{
    const Type first = wanted == Type::Reclaimable ? Type::Unmovable : Type::Reclaimable;
    const Type second = wanted == Type::Movable ? Type::Unmovable : Type::Movable;
    for (;; order += step) {
        for (const Type type : {first, second}) {
            if (zone.blocks_on({type, order}) > 0)
                return {type, order};
        }
    }
}

} // namespace

Block split(FreeLists& lists, Block block, int wanted)
{
    lists.remove(block);
    while (block.order > wanted) {
        --block.order;
        lists.add({block.pfn + (1L << block.order), block.order});
    }
    return block;
}

void merge(FreeLists& lists, Block block)
{
    while (block.order < max_order) {
        const Block buddy{block.pfn ^ (1L << block.order), block.order};
        if (!lists.has(buddy))
            break;
        lists.remove(buddy);
        block = {block.pfn & buddy.pfn, block.order + 1};
    }
    lists.add(block);
}

List to_claim(const Zone& zone, Type wanted, int)
{
    return search(zone, wanted, max_order, -1);
}

List to_steal(const Zone& zone, Type wanted, int order)
{
    return search(zone, wanted, order, +1);
}

} // namespace lab
