// SPDX-License-Identifier: GPL-2.0
// Where pages are placed, for those who would do it another way than Linux.
// src/core/policy has a file for each way, and docs/guide/policies.md shows how to add one.
#pragma once

#include "core/page/free_area.hpp"

namespace smm {

// What a policy sees of its zone. Nothing here can harm the zone.
class FreeView {
public:
    FreeView(FreeAreas& areas, const Memmap& memmap, const Vector<Relaxed<Pages>>& free_pages,
             const Relaxed<Pages>& managed)
        : areas_(areas), memmap_(memmap), free_pages_(free_pages), managed_(managed)
    {}

    Pages pages() const { return managed_.get(); }
    Pages free_pages() const { return areas_.free_pages(); }
    Order pageblock_order() const { return memmap_.geometry().pageblock_order; }
    Pfn pfn_of(Block block) const { return memmap_.pfn_of(*block.head); }
    Block pageblock_of(Block block) const { return memmap_.pageblock_of(*block.head); }

    // The pages of the block's pageblock that are on the free lists.
    Pages free_around(Block block) const
    {
        return free_pages_[memmap_.pageblock_index(*block.head)].get();
    }

    // The rest need the zone's lock, which is held in choose() and borrow().

    // The orders whose lists are not empty.
    OrderSet orders(MigrateType type) const { return areas_.orders(type); }
    const List<Page>& list(Order order, MigrateType type) const { return areas_.list(order, type); }

    // The list must not be empty.
    Block first(Order order, MigrateType type) const { return areas_.first(order, type); }

    // Puts each free block of this block's pageblock first on its list.
    void bring_forward(Block block) const { areas_.bring_forward(pageblock_of(block)); }

private:
    FreeAreas& areas_;
    const Memmap& memmap_;
    const Vector<Relaxed<Pages>>& free_pages_;
    const Relaxed<Pages>& managed_;
};

// A free block of another migrate type, for a request whose own type has none.
struct Loan {
    Block block;
    bool claims_pageblock = false; // or else the pageblock keeps its type, and is mixed
};

// The choices of one zone. A policy overrides those that it cares about. Each of the
// others, and each empty answer, is left to Linux's rule.
//
// A policy only chooses: the zone does the splitting and merging, and tests each choice
// first. It is asked under a spinlock, perhaps in an interrupt, so it must not sleep.
class Policy {
public:
    explicit Policy(const FreeView& view) : zone(view) {}

    // Whose lists serve a request: Unmovable, Movable or Reclaimable.
    virtual MigrateType type_for(MigrateType asked) const { return asked; }

    // Which free block of `type` serves a request. Linux: the first of the smallest.
    virtual std::optional<Block> choose(Order, MigrateType) { return {}; }

    // What is taken when `type` has no block. Linux: see BlockSearch.
    virtual std::optional<Loan> borrow(Order, MigrateType) { return {}; }

    // Whether reclaim and compaction should try to empty a pageblock before this request mixes one.
    virtual bool mixes_last(Gfp) const { return false; }
    virtual bool has_highatomic_reserve() const { return true; }

    // The next two are asked without the zone's lock.

    // The most pages that a CPU may keep on its lists just now. Linux: see PcpSizer.
    virtual std::optional<Pages> most_per_cpu() const { return {}; }

    // Whether a freed block may wait on a per-CPU list, where it is soon handed out again.
    virtual bool may_cache(Block, MigrateType) const { return true; }

    // Where a freed block goes on its list, once it has merged. Linux: see likely_to_merge().
    virtual std::optional<ListEnd> end_for(Block, MigrateType) { return {}; }

protected:
    ~Policy() = default;

    const FreeView zone;
};

// What `machine policy=NAME` names.
struct PolicyKind {
    static constexpr size_t largest_policy = 256; // bytes

    Text name;
    Text summary;

    // Makes a zone's policy in `room`. Null for Linux's own, which needs none.
    Policy* (*make)(void* room, const FreeView& view) = nullptr;
};

} // namespace smm
