// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <deque>
#include <vector>

#include "random.hpp"
#include "workload.hpp"

namespace verify {

// The allocations of one kind: pages, or the objects of one cache.
struct Pool {
    std::deque<u32> handles; // the oldest first, roughly
    u64 held = 0;            // pages or objects
    u64 goal = 0;            // what `held` drifts towards
};

enum class Victim : u8 { Newest, Oldest, Any };

// Gives the player its steps in batches, each for one CPU, and keeps the handles. So a request
// counts as held until its batch has been answered, even if it fails.
class Batcher {
public:
    // A batch that mostly fails may lower the goal of `pages`.
    Batcher(Player& player, Random& random, Pool& pages)
        : player_(player), random_(random), pages_(pages)
    {}

    void move_to(unsigned cpu);

    // Gives the request a handle.
    void allocate(Pool& pool, Step step);
    void free_one(Pool& pool, Victim victim);

    // For a step that has no handle.
    void add(const Step& step);

    // Runs the steps that wait. It must come before any other call to the player.
    void flush();

private:
    struct Handle {
        Pool* pool = nullptr;
        u32 weight = 0; // 0 once it has failed or been freed
    };

    u32 take(std::deque<u32>& handles, Victim victim);
    bool forget(u32 handle);

    Player& player_;
    Random& random_;
    Pool& pages_;

    std::vector<Handle> handles_;
    std::vector<u32> spare_;
    std::vector<u32> freed_; // spare once the batch has been answered

    unsigned cpu_ = 0;
    size_t batched_ = 0;
    std::array<Step, VERIFY_MAX_STEPS> batch_{};
    std::array<Answer, VERIFY_MAX_STEPS> answers_{};
};

} // namespace verify
