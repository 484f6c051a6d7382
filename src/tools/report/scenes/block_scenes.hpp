// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "tools/report/scenes/storyboard.hpp"

namespace smm::tools {

// What happens to blocks inside one zone: splits and merges, the per-CPU lists, and
// pageblocks that change their type.
class BlockScenes {
public:
    explicit BlockScenes(Storyboard& board) : board_(board) {}

    void on(const event::BlockTaken& event);
    void on(const event::Split& event);
    void on(const event::Freeing& event) { begin_giving(event.block); }
    void on(const event::PcpDrained& event) { begin_giving(event.block); }
    void on(const event::Merged& event);
    void on(const event::MergeStopped& event) { stop_ = event; }
    void on(const event::Listed& event);

    void on(const event::PcpRefilling&) { fetched_ = 0; }
    void on(const event::PcpStocked&) { ++fetched_; }
    void on(const event::PcpTaken& event);
    void on(const event::PcpKept& event);
    void on(const event::PcpDraining& event);

    void on(const event::ClaimWeighed& event) { weighed_ = event; }
    void on(const event::FellBack& event);
    void on(const event::WatermarksBoosted& event);
    void on(const event::HighatomicReserved& event);
    void on(const event::HighatomicReleased& event);

private:
    void begin_giving(Block block);
    void describe(Fields& fields, Block block) const;
    Fields pair_of(Block block) const;
    void describe_pcp(Fields& fields, CpuId cpu, Block block, MigrateType type) const;

    Storyboard& board_;

    u64 before_taking_ = 0;
    Scene* taking_ = nullptr; // of the latest block to be taken, if that scene is kept
    Order wanted_;
    std::vector<Fields> splits_;

    Block given_;
    std::vector<Block> merged_; // each as it was before it joined its buddy
    std::optional<event::MergeStopped> stop_;

    Pages fetched_ = 0;
    std::optional<event::ClaimWeighed> weighed_;
};

} // namespace smm::tools
