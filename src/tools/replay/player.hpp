// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <unordered_map>

#include "core/machine/machine.hpp"
#include "tools/replay/trace_objects.hpp"

namespace smm::tools {

// The machine that a trace runs on, unless the user chooses.
inline constexpr u64 default_trace_bytes = 4 * gib;

// In the owner_data of a plain block that was asked for as movable. Nothing else records that.
inline constexpr u64 held_as_movable = u64{1} << 62;

// Null stays null.
inline Page* noting_mobility(Page* page, Gfp gfp)
{
    if (page != nullptr && gfp.has(GfpFlag::Movable))
        page->owner_data.set(held_as_movable);
    return page;
}

// How a trace went on one machine.
struct Score {
    i64 page_requests = 0;
    i64 page_failures = 0;
    i64 object_requests = 0;
    i64 object_failures = 0;
    i64 failed_in_trace = 0;
    i64 too_large = 0; // above the shadow's max_order
    i64 unknown_page_frees = 0;
    i64 unknown_object_frees = 0;
    i64 missed_frees = 0; // allocated again with no free between
    i64 folded = 0;       // events of CPUs that the shadow lacks
    i64 claims = 0;
    i64 steals = 0;
    i64 boosts = 0;
    Pages least_free = 0;
    std::array<i64, order_count> failures_by_order{};
};

// Runs a trace's requests on a machine, and maps Linux's pages and objects to
// the shadow's so that it can follow the frees.
class Player final : PageObserver, Pinned {
public:
    explicit Player(Machine& machine);
    ~Player();

    void play(const TraceEvent& event);

    const Score& score() const { return score_; }
    Machine& machine() const { return machine_; }
    Pages free_now() const;

private:
    // `page` is null if only Linux could serve the request.
    struct HeldBlock {
        Page* page = nullptr;
        Order order;
    };

    using Blocks = std::unordered_map<u64, HeldBlock>;

    void on(const event::FellBack& event) override
    {
        ++(event.claimed ? score_.claims : score_.steals);
    }
    void on(const event::WatermarksBoosted&) override { ++score_.boosts; }

    void keep_time(u64 second);
    void alloc_pages(const TraceEvent& event);
    bool free_pages(u64 pfn, Order order);
    Blocks::iterator block_holding(u64 pfn);
    void split(Blocks::iterator block);
    void release(HeldBlock block);
    void alloc_object(const TraceEvent& event);

    Machine& machine_;
    PageAllocator& pages_;
    CpuId cpu_;
    std::optional<u64> second_;
    u64 zero_size_pointer_ = zero_size_address; // as the trace prints it
    Blocks blocks_;
    TraceObjects objects_;
    Score score_;
};

} // namespace smm::tools
