// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <utility>

#include "../random.hpp"
#include "../workload.hpp"

namespace verify {

// What the pieces of a pressure workload share. Steps go to the player one at a
// time, since the next often depends on the answer.
class Driver {
public:
    Driver(const Plan& its_plan, Player& player) : plan(its_plan), player_(player) {}

    Answer ask(const Step& step);
    void move_to_any_cpu() { cpu_ = random.below(plan.cpus); }

    u8 any_node() { return u8(random.between(1, plan.last_node())); }
    u32 percent_of_memory(u32 percent) const { return u32(plan.pages() * percent / 100); }

    // `flags` for a request that may block, and more if it could otherwise retry for ever.
    u16 blocking(u16 flags, u32 order);

    // Each tells of the steps since it was last asked.
    bool take_held_back() { return std::exchange(held_back_, false); }
    bool take_exhaustion() { return is_exhausted() && std::exchange(small_failures_, 0) > 0; }
    bool take_kills() { return std::exchange(killed_, false); }

    bool was_killed() const { return killed_; }

    // Whether one of those calls for something to be done first.
    bool is_interrupted() const { return held_back_ || killed_ || is_exhausted(); }

    const Plan& plan;
    Random random{plan.seed};
    Amounts done;

private:
    static constexpr u32 steps_between_counts = 16;

    // A small request fails only after many sweeps of the lists, which can take a second.
    bool is_exhausted() const { return small_failures_ >= 2; }

    Player& player_;
    unsigned cpu_ = 0;
    u64 steps_ = 0;
    u32 small_failures_ = 0;
    bool held_back_ = false;
    bool killed_ = false;
};

} // namespace verify
