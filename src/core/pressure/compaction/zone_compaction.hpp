// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/pressure/compaction/source_scanner.hpp"
#include "core/pressure/compaction/target_scanner.hpp"

namespace smm {

// Compaction makes large free blocks by moving pages out of the way. Two scanners
// walk towards each other. One finds pages that can move, the sources, and the other
// finds free pages to move them to, the targets.
//
//   before  [ a . b . ][ . c . d ][ e . . f ][ . g h . ]
//             sources ->                    <- targets
//   after   [ . . . . ][ . . . . ][ e d c f ][ b g h a ]
//
// It ends when there is a block for the request, or when the scanners meet.
//
// Linux: compact_zone() in mm/compaction.c.
class ZoneCompaction : Pinned {
public:
    ZoneCompaction(Vm& vm, CompactionJob& job, Zone& zone) : scan_(vm, job, zone) {}

    Compacted run();
    Pages migrated() const { return migrated_; }

private:
    enum class Moved : u8 { All, Some, RanOutOfTargets };

    void place_scanners();
    std::optional<Compacted> step();
    std::optional<Compacted> verdict();
    bool has_block(const Demand& demand) const;
    Moved move_batch();
    bool move(Page& source, Page& target);
    void let_sources_merge();

    ZoneScan scan_;
    SourceScanner sources_{scan_};
    TargetScanner targets_{scan_};
    Pages migrated_ = 0;
    std::optional<Pfn> emptying_; // the pageblock whose pages were moved last
    bool pulls_patient_scan_ = false;
};

} // namespace smm
