// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "console/narration/stage.hpp"

namespace smm {

// Puts the page allocator's events into words.
class PageNarrator final : public PageObserver {
public:
    explicit PageNarrator(Stage& stage) : stage_(stage), story_(stage.story) {}

    void on(const event::Requested& event) override;
    void on(const event::Answered& event) override;
    void on(const event::Freeing& event) override;
    void on(const event::ZoneChecked& event) override;
    void on(const event::FragmentingAllowed& event) override;
    void on(const event::PcpTaken& event) override;
    void on(const event::PcpRefilling& event) override;
    void on(const event::PcpKept& event) override;
    void on(const event::PcpDraining& event) override;
    void on(const event::PcpDrained& event) override;
    void on(const event::BlockTaken& event) override;
    void on(const event::Split& event) override;
    void on(const event::Merged& event) override;
    void on(const event::Listed& event) override;
    void on(const event::Claiming& event) override;
    void on(const event::ClaimWeighed& event) override;
    void on(const event::FellBack& event) override;
    void on(const event::WatermarksBoosted& event) override;
    void on(const event::HighatomicReserved& event) override;
    void on(const event::HighatomicReleased& event) override;

private:
    bool tells_frees() const { return stage_.is_ours() && !stage_.making_room; }

    bool told_already(const event::ZoneChecked& event);
    unsigned buddy_depth() const { return refilled_ ? 3 : 2; }

    Stage& stage_;
    Story& story_;

    // Of the request at hand.
    bool refilled_ = false;
    bool admitted_ = false;
    BoundedVector<std::pair<const Zone*, WatermarkCheck>, 16> refusals_;
};

} // namespace smm
