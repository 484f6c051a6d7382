// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "tools/report/scenes/storyboard.hpp"

namespace smm::tools {

// The way of a request: the zones that it tries, their watermarks, and the slow path.
// Only at its end is it known whether a request went a way that no other has gone.
class RequestScenes {
public:
    explicit RequestScenes(Storyboard& board) : board_(board) {}

    void on(const event::Requested&);
    void on(const event::ZoneChecked& event);
    void on(const event::SlowStepTaken& event);
    void on(const event::SlowPathFailed& event) { gave_up_ = event.reason; }
    void on(const event::Answered& event);

    void end_step();

private:
    struct Check {
        event::ZoneChecked event;
        FreeMemory memory;
        Watermarks marks;
        std::vector<i64> blocks; // of each order, if none is large enough
    };

    // One walk along the zonelist.
    struct Pass {
        u64 time = 0;
        std::vector<Check> checks;
    };

    struct Stop {
        u64 time;
        SlowStep step;
    };

    void end_pass();
    u64 way_of(const event::Answered& event) const;
    Fields describe(const Check& check) const;
    Scene& tell(const event::Answered& event);
    Scene& tell_pass(const Pass& pass, const Request& request, Text kind);
    Scene& tell_route(const event::Answered& event);
    void tell_zones(const event::Answered& event);

    Storyboard& board_;
    Pass pass_;
    Pass first_;
    Pass at_min_; // the latest that went down to min
    std::vector<Stop> route_;
    std::optional<GaveUp> gave_up_;

    std::map<u64, Scene*> ways_; // of this step
    size_t told_ = 0;
    size_t told_grave_ = 0; // failures and kills, which the other ways must not crowd out
    Scene* latest_ = nullptr;
};

} // namespace smm::tools
