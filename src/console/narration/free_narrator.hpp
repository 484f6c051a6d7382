// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "console/narration/stage.hpp"

namespace smm {

// Puts into words what becomes of freed pages: per-CPU lists, drains and merges.
class FreeNarrator : public PageObserver {
public:
    explicit FreeNarrator(Stage& stage) : stage_(stage), story_(stage.story) {}

    using PageObserver::on;
    void on(const event::Freeing& event) override;
    void on(const event::PcpKept& event) override;
    void on(const event::PcpDraining& event) override;
    void on(const event::PcpDrained& event) override;
    void on(const event::Merged& event) override;
    void on(const event::MergeStopped& event) override;
    void on(const event::Listed& event) override;

protected:
    ~FreeNarrator() = default;

    bool tells() const { return stage_.is_ours() && !stage_.making_room; }

    Stage& stage_;
    Story& story_;

private:
    struct Drain {
        Pages pages_left = 0;
        Pages blocks = 0;
        Pages blocks_told = 0;
        Block largest; // of those that were listed untold
        unsigned depth = 0;
    };

    bool tells_block() const;
    unsigned depth() const { return drain_ ? drain_->depth + 2 : 1; }

    std::optional<Drain> drain_;
};

} // namespace smm
