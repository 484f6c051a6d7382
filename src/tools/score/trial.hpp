// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <functional>
#include <vector>

#include "console/console.hpp"
#include "tools/score/census.hpp"

namespace smm::tools {

// The host's, in microseconds.
using Clock = std::function<i64()>;

// How one policy did on one workload.
struct Marks {
    Text policy;
    Census census{};
    i64 large_requests = 0; // above order 0
    i64 large_failures = 0;
    Pages migrated = 0;
    Pages reclaimed = 0;
    i64 microseconds = 0;
    std::vector<i64> fragmentation{}; // in percent, at even steps from start to end
};

// One policy on one fresh machine, and the marks that it earns there.
class Trial {
public:
    // Boots `layout` with the policy.
    Trial(Console& console, Layout& layout, const PolicyKind& policy, Clock clock);

    Machine& machine() const { return console_.machine(); }

    // Only what is done in here counts towards the time.
    void timed(const std::function<void()>& work);

    void count_large(i64 requests, i64 failures);

    // Call at even steps. As they grow many, it keeps fewer of them.
    void sample();

    // Counts the mixed pageblocks now, and the empty ones after `leave` has freed what would not
    // stay. It throws if the machine does not pass `check`.
    Marks finish(const std::function<void()>& leave = {});

private:
    static constexpr size_t most_samples = 100;

    Console& console_;
    Clock clock_;
    Marks marks_;
    i64 steps_ = 0;
    i64 steps_per_sample_ = 1;
};

} // namespace smm::tools
