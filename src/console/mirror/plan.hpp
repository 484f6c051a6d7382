// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "console/console.hpp"
#include "console/mirror/snapshot.hpp"

namespace smm {

// One zone of a plan.
struct ZonePlan {
    const ZoneSnapshot* source = nullptr;
    ZoneShape shape;
    Pages size = 0; // whole blocks of max_order
    Pages hole = 0; // after them
    std::optional<Watermarks> marks;
    Pages boost = 0;
    std::optional<PerZoneType<Pages>> lowmem_reserve;

    // Every figure of `source` is divided by `scale`.
    void derive(Geometry geometry, Pages scale, Writer& notes);
};

// A machine that has a snapshot's shape, which can be booted, or written out as
// a scenario that boots the same. The snapshot must outlive it.
class Plan : Pinned {
public:
    // It is scaled down until its region is at most `limit` bytes.
    static Result<Owned<Plan>> create(const Snapshot& snapshot, u64 limit);

    Result<> boot(Console& console) const;
    void print_scenario(Writer& out) const;

    // Its size and scale, all that was assumed, and what no snapshot tells.
    void print_summary(Writer& out, Text prefix = {}) const;

    // The summary without its note that the pages in use stay, for a caller that gives them owners.
    void print_assumptions(Writer& out, Text prefix = {}) const;

    Pages scale() const { return scale_; }

private:
    friend Owned<Plan>;
    explicit Plan(const Snapshot& snapshot) : snapshot_(snapshot) {}

    Result<> fit(u64 limit);
    Pages derive_zones();
    void note_missing_files();
    Result<> lay_out(bool with_holes);
    Result<> add_node(NodeId node);
    void print_layout(Writer& out) const;
    std::optional<i64> min_free_kbytes() const;

    const Snapshot& snapshot_;
    Vector<Owned<ZonePlan>> zones_;
    Owned<Layout> layout_;
    Pages scale_ = 1;
    TextBuffer notes_;
};

} // namespace smm
