// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "tools/replay/player.hpp"
#include "tools/score/trial.hpp"

namespace smm::tools {

// A trial whose workload is a trace. It comes in stretches, so it may be of any length.
class TraceTrial {
public:
    TraceTrial(Console& console, Layout& layout, const PolicyKind& policy, Clock clock)
        : trial_(console, layout, policy, std::move(clock)), player_(trial_.machine())
    {}

    void play(std::span<const TraceEvent> events)
    {
        const Score before = player_.score();
        i64 large = 0;
        trial_.timed([&] {
            for (const TraceEvent& event : events) {
                player_.play(event);
                large += event.kind == TraceEvent::Kind::PageAlloc && event.order.value > 0 ? 1 : 0;
            }
        });
        trial_.count_large(large, large_failures(player_.score()) - large_failures(before));
        trial_.sample();
    }

    Marks finish() { return trial_.finish(); }

private:
    static i64 large_failures(const Score& score)
    {
        return score.page_failures - score.failures_by_order[0];
    }

    Trial trial_;
    Player player_;
};

} // namespace smm::tools
