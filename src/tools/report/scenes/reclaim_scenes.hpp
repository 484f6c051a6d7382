// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "tools/report/scenes/storyboard.hpp"

namespace smm::tools {

// Reclaim, refaults and the OOM killer. Each scene has the LRU as it was at that moment.
class ReclaimScenes {
public:
    explicit ReclaimScenes(Storyboard& board) : board_(board) {}

    void on(const event::PageEvicted& event);
    void on(const event::PageSpared& event);
    void on(const event::ListAged& event) { toll_.aged += event.pages; }
    void on(const event::ReclaimFinished& event);
    void on(const event::GenerationStarted& event);
    void on(const event::FlusherRan& event);
    void on(const event::Refaulted& event);
    void on(const event::TierRefaulted& event);
    void on(const event::OomScored& event);
    void on(const event::OomKilled& event);

    // The lists are walked only if `anything_changed`, or their owners have.
    void end_step(bool anything_changed);
    void forget_machine();

private:
    // What the step has done so far.
    struct Toll {
        Pages dropped = 0;
        Pages written = 0;
        Pages swapped = 0;
        Pages aged = 0;
        Pages reprieved = 0;
        Pages refaults = 0;

        bool operator==(const Toll&) const = default;
    };

    void finish(Scene& scene, std::initializer_list<Fields::Field> fields) const;
    Fields describe_toll() const;

    Storyboard& board_;
    Toll toll_;
    std::vector<std::pair<i64, Fields>> scores_; // the highest first
    std::optional<Fields> owners_;               // these two as the last step left them
    Fields memory_;
};

} // namespace smm::tools
