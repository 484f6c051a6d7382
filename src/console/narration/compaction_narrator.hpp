// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "console/narration/reclaim_narrator.hpp"

namespace smm {

// Puts compaction into words.
class CompactionNarrator : public ReclaimNarrator {
public:
    using ReclaimNarrator::on;
    using ReclaimNarrator::ReclaimNarrator;
    void on(const event::CompactionStarted& event) override;
    void on(const event::ShortcutTaken& event) override;
    void on(const event::PageMigrated& event) override;
    void on(const event::CompactionFinished& event) override;

protected:
    ~CompactionNarrator() = default;

private:
    unsigned depth() const { return by_user_ ? 0 : stage_.work_depth(); }
    void tell_shortcuts();

    std::array<unsigned, shortcut_count> shortcuts_{}; // since the last zone
    bool by_user_ = false;
};

} // namespace smm
