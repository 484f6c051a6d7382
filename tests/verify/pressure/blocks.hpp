// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "driver.hpp"

namespace verify {

// The blocks that a pressure workload holds. Linux can neither move nor reclaim them.
class Blocks {
public:
    // What a phase asks for. The chances are percentages.
    struct Taste {
        u32 least_order = 0;
        u32 most_order = 0;
        u32 larger = 0; // the chance of each further order
        u32 blocking = 0;
        u32 movable = 0;
        u32 reclaimable = 0;
        u32 high = 0;
        u32 any_node = 0;
        u32 restricted = 0; // without __GFP_FS, and often without __GFP_IO
        u32 noretry = 0;
        u32 retry_mayfail = 0;
        u32 waking = 0; // among those that do not block
    };

    explicit Blocks(Driver& driver) : driver_(driver) {}

    Taste pick_taste(bool may_wake_daemons);

    void request(const Taste& taste);

    // False if it got nothing.
    bool request(u32 order, u16 flags, u8 node);

    // Takes what is free in blocks of this order and larger, without blocking.
    void soak_up(u32 least_order);

    void free_one();
    void free_down_to(u64 pages);

    u64 pages() const { return pages_; }
    bool is_full() const { return held_.size() == VERIFY_MAX_HANDLES; }

private:
    struct Held {
        u32 handle;
        u32 pages;
    };

    Driver& driver_;
    Random& random_ = driver_.random;
    std::vector<Held> held_;
    std::vector<u32> spare_;
    u64 pages_ = 0;
};

} // namespace verify
