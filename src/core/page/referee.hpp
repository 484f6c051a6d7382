// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/page/policy.hpp"

namespace smm {

// Stands between a zone and its policy. A choice that would corrupt the zone is a foul:
// Linux's rule is used in its place, and `check` reports it from then on.
//
// A zone that follows Linux has no referee. The zone's lock guards it.
class Referee final : FreeAreas::Adviser, Pinned {
public:
    Referee(const PolicyKind& kind, FreeAreas& areas, const Memmap& memmap, ZoneId zone,
            const PageEvents& events);

    // Before the zone has any free page.
    Result<> init(const Relaxed<Pages>& managed);

    const Policy& policy() const { return *policy_; }
    Pages free_around(Block block) const { return free_pages_[pageblock_index(block)].get(); }

    // The policy's answers, if they can be followed. The first two need the zone's lock.
    std::optional<Block> choose(Order order, MigrateType type);
    std::optional<Loan> borrow(Order order, MigrateType type);
    MigrateType type_for(MigrateType asked);
    Pages blocks_to_fetch(Pages of_linux, Order order, Pages held) const;
    bool may_cache(Block block, MigrateType type, Pages held) const;

    // The latest foul, as an error.
    Result<> verdict() const;

private:
    void count_free(Block block, Pages sign) override;
    std::optional<ListEnd> end_for(Block block, MigrateType type) override;

    size_t pageblock_index(Block block) const { return memmap_.pageblock_index(*block.head); }
    bool can_serve(Block block, Order order);
    bool require(bool holds, const char* foul);

    const PolicyKind& kind_;
    FreeAreas& areas_;
    const Memmap& memmap_;
    const ZoneId zone_;
    const PageEvents& events_;
    Vector<Relaxed<Pages>> free_pages_; // of each pageblock
    Atomic<const char*> foul_;
    Policy* policy_ = nullptr;
    alignas(Pages) std::array<std::byte, PolicyKind::largest_policy> room_{};
};

} // namespace smm
