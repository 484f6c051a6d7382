// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "console/narration/stage.hpp"

namespace smm {

// Puts the slow path, reclaim, compaction and the OOM killer into words.
class PressureNarrator final : public PressureObserver {
public:
    explicit PressureNarrator(Stage& stage) : stage_(stage), story_(stage.story) {}

    void on(const event::SlowStepTaken& event) override;
    void on(const event::SlowPathFailed& event) override;
    void on(const event::KswapdWoken& event) override;
    void on(const event::KswapdStarted& event) override;
    void on(const event::KswapdFinished& event) override;
    void on(const event::KcompactdStarted& event) override;
    void on(const event::PageEvicted& event) override;
    void on(const event::ReclaimFinished& event) override;
    void on(const event::PageMigrated& event) override;
    void on(const event::CompactionFinished& event) override;
    void on(const event::OomScored& event) override;
    void on(const event::OomKilled& event) override;

private:
    void start_daemon();

    Stage& stage_;
    Story& story_;
    std::array<Pages, 3> evicted_{}; // by Eviction, since the last run of reclaim
};

} // namespace smm
