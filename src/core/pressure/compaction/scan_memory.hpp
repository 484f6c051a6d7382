// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/pressure/compaction/skip_hints.hpp"

namespace smm {

// Where the two scanners are. One walks up from `sources`, and the other down from `targets`.
struct ScanPositions {
    Pfn sources;
    Pfn targets;
};

// Where a zone's scanners go on next time. If each request started them at the
// zone's ends, each would pay again for all that the ones before had covered.
//
//   [ done ....][ next ->            <- next ][.... done ]
//
// A hasty scan passes by much that a patient one would try, so the patient one
// keeps a place of its own.
//
// Linux: zone->compact_cached_migrate_pfn[], compact_cached_free_pfn and their kin.
class ScanMemory {
public:
    ScanPositions resume(const Zone& zone, bool patient);

    // No pageblock below `pfn` is worth another look. Linux: update_cached_migrate().
    void note_sources_done(Pfn pfn, bool patient)
    {
        hasty_sources_ = max(hasty_sources_, pfn);
        patient_sources_ = patient ? max(patient_sources_, pfn) : patient_sources_;
    }

    bool sources_are_level() const { return hasty_sources_ == patient_sources_; }
    void level_sources() { patient_sources_ = hasty_sources_; }

    Pfn targets() const { return targets_; }
    void set_targets(Pfn pfn) { targets_ = pfn; }

    // Whether a scanner is where the hints were last found to begin.
    bool is_first_source(Pfn pfn) const { return pfn <= first_.sources; }
    bool is_first_target(Pfn pfn) const { return pfn >= first_.targets; }

    // The scanners have met. Linux: reset_cached_positions().
    void start_over(const Zone& zone);

    // Clears the hints of pageblocks that look promising again, if they are stale,
    // and sets the scanners at the outermost of those. Says whether it did.
    //
    // Linux: __reset_isolation_suitable().
    bool refresh(const Zone& zone, SkipHints& hints);

    // A request's scanners have met, and no request has had a block since.
    bool hints_are_stale = false;

private:
    static constexpr Pfn nowhere{-1};

    Pfn hasty_sources_ = nowhere;
    Pfn patient_sources_ = nowhere;
    Pfn targets_ = nowhere;
    ScanPositions first_{nowhere, nowhere};
};

} // namespace smm
