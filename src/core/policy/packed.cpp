// SPDX-License-Identifier: GPL-2.0
// Fills the pageblocks that are nearly full, and leaves the others alone to empty.
//
//   linux   [x..x.x..][.x.xx...][x...x..x][..xx..x.]    a freed page is used again at once
//   packed  [xxxxxxxx][xxx.xxx.][........][...x....]    new pages join the crowd
//
// Nothing is moved: every page is freed in the end, and its place is not filled again.
#include "core/policy/catalogue.hpp"

namespace smm {
namespace {

class Packed final : public Policy {
public:
    using Policy::Policy;

    // The blocks of favoured pageblocks are at the front of their lists. When they are
    // used up, the fullest of the next few pageblocks is filled.
    std::optional<Block> choose(Order order, MigrateType type) override
    {
        const OrderSet fitting = zone.orders(type).from(order);
        if (fitting.empty() || order >= zone.pageblock_order())
            return {};
        for (OrderSet left = fitting; !left.empty(); left = left.without(left.smallest())) {
            if (const Block first = zone.first(left.smallest(), type); is_favoured(first, type))
                return first;
        }

        const Block block = fullest_of(fitting, type);
        filling_[index_of(type)].set(zone.pageblock_of(block).head);
        zone.bring_forward(block);
        return block;
    }

    std::optional<ListEnd> end_for(Block block, MigrateType type) override
    {
        if (block.order >= zone.pageblock_order())
            return {};
        return is_favoured(block, type) ? ListEnd::Front : ListEnd::Back;
    }

    bool may_cache(Block block, MigrateType type) const override
    {
        return block.order >= zone.pageblock_order() || is_favoured(block, type);
    }

    // What the CPUs hoard is as good as in use, and opens pageblocks that could stay empty.
    // In a zone that is nearly full there are none to open.
    std::optional<Pages> most_per_cpu() const override
    {
        constexpr Pages small_hoard = 64;
        return zone.free_pages() > zone.pages() / 4 ? std::optional(small_hoard) : std::nullopt;
    }

    // If the kernel has to mix a pageblock it takes all of it, and its next pages land there too.
    std::optional<Loan> borrow(Order order, MigrateType type) override
    {
        const OrderSet fitting = zone.orders(MigrateType::Movable).from(order);
        if (type == MigrateType::Movable || fitting.empty() ||
            fitting.largest() >= zone.pageblock_order())
            return {};
        return Loan{zone.first(fitting.largest(), MigrateType::Movable), true};
    }

    // As under `defrag`.
    bool mixes_last(Gfp) const override { return true; }

private:
    // The one that is being filled, and those that are three quarters full.
    bool is_favoured(Block block, MigrateType type) const
    {
        const Block pageblock = zone.pageblock_of(block);
        return pageblock.head == filling_[index_of(type)].get() ||
               zone.free_around(block) <= pageblock.pages() / 4;
    }

    // It looks at the start of each list only, so a large zone costs no more than a small one.
    Block fullest_of(OrderSet orders, MigrateType type) const
    {
        constexpr unsigned sample = 8;
        Block best = zone.first(orders.smallest(), type);
        for (; !orders.empty(); orders = orders.without(orders.smallest())) {
            unsigned seen = 0;
            for (Page& head : zone.list(orders.smallest(), type)) {
                if (zone.free_around(Block::at(head)) < zone.free_around(best))
                    best = Block::at(head);
                if (++seen == sample)
                    break;
            }
        }
        return best;
    }

    std::array<Relaxed<const Page*>, ordinary_migrate_types> filling_;
};

POLICY(Packed, "packed", "fill the fullest pageblocks, so that the others empty");

} // namespace
} // namespace smm
