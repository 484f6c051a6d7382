// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "tools/explain/log/cursor.hpp"
#include "tools/explain/log/totals_reader.hpp"

namespace smm::tools::explain {

// Collects one Mem-Info. Each figure is known by its own spelling
// and not by its place, so other messages may come between them.
//
// Linux: show_free_areas() in mm/show_mem.c writes them.
class MemInfoReader {
public:
    enum class Step : u8 {
        NotMine,
        Taken,
        NextDump, // not taken: this zone has been here, and its lists too
    };

    // `at` is the start of a word.
    Step read(Cursor& at);

    bool has_zones() const { return !memory_.zones.empty(); }
    bool is_complete() const;

    // Whether the last line that every release prints has come.
    bool has_ended() const { return memory_.machine_pages[Counter::Reserved].has_value(); }

    // Its heading has come, so its first figures need no more proof of what they are.
    void expect() { expected_ = true; }
    bool has_begun() const { return expected_ || has_zones(); }

    // Starts anew.
    MemInfo take();

private:
    static constexpr size_t most_zones = 4096;
    static constexpr size_t fewest_orders = 11;
    static constexpr size_t most_orders = 20;
    static constexpr size_t most_reserves = 12;

    bool read_zone_part(Cursor& at);
    Step read_zone_heading(Cursor& at);
    Step start_figures(NodeId node, ZoneType type, i64 free);
    void start_lists(NodeId node, ZoneType type);
    bool read_figure(Cursor& at);
    bool read_lowmem_reserve(Cursor& at);
    bool read_blocks(Cursor& at);
    bool read_blocks_without_star(Cursor& at);
    bool read_letters(Cursor& at);
    bool read_total(Cursor& at);
    bool add_list(i64 blocks, i64 kib);
    std::optional<size_t> find(NodeId node, ZoneType type) const;

    MemInfo memory_;
    TotalsReader totals_;
    bool expected_ = false;
    std::optional<size_t> figures_of_; // the zone whose line is being read
    std::optional<size_t> lists_of_;
    bool has_lists_ = false;
    bool cut_at_fixed_width_ = false;
};

} // namespace smm::tools::explain
