// SPDX-License-Identifier: GPL-2.0
// Every decision that is made under memory pressure.
#pragma once

#include "core/page/events.hpp"

namespace smm {

struct Process;

// The slow path's steps, in the order of their first use.
enum class SlowStep : u8 {
    RetryAtMin,
    EarlyCompaction,
    Reserves,
    DirectReclaim,
    DrainAndRetry,
    DirectCompaction,
    RetryReclaim,
    RetryCompaction,
    LastLookBeforeOom,
    OomKiller,
    NoFailReserves,
    Wait,
};

// Why the slow path returned no page.
enum class GaveUp : u8 {
    NoZone,
    CannotBlock,
    NoRetry,
    Costly,
    OomNotAllowed,
    NothingToKill,
    WouldWaitForOthers,
    CallerKilled, // from here on, not even __GFP_NOFAIL goes on
    WouldWaitForever,
};

Text name_of(GaveUp reason);

enum class Reclaimer : u8 { Direct, Kswapd, Node };

enum class Eviction : u8 { Dropped, WrittenBack, SwappedOut };

// From worst to best, so that the best of several zones is the largest.
//
// Linux: enum compact_result.
enum class Compacted : u8 {
    Skipped,  // too few free pages to copy into
    Deferred, // it failed here a short while ago
    Complete, // the scanners met, and there is still no block
    Success,
};

namespace event {

struct SlowStepTaken {
    SlowStep step;
    unsigned rounds_without_progress;
};

struct SlowPathFailed {
    GaveUp reason;
};

struct KswapdWoken {
    NodeId node;
    Order order;
};

struct KswapdStarted {
    NodeId node;
    Order order;
    Pages boost;
};

struct KswapdFinished {
    NodeId node;
    bool balanced;
};

struct KcompactdStarted {
    NodeId node;
    Order order;
};

struct PageEvicted {
    Page* page;
    Eviction how;
};

struct ReclaimFinished {
    Reclaimer who;
    Pages scanned;
    Pages reclaimed;
    Pages from_slabs;
    unsigned priority;
};

struct PageMigrated {
    Page* from;
    Page* to;
};

// `migrate_pfn` and `free_pfn` are where the two scanners stopped.
struct CompactionFinished {
    const Zone* zone;
    Compacted result;
    Pages migrated;
    Pfn migrate_pfn;
    Pfn free_pfn;
};

struct OomScored {
    const Process* process;
    i64 badness;
};

struct OomKilled {
    const Process* process;
};

} // namespace event

class PressureObserver {
public:
    virtual void on(const event::SlowStepTaken&) {}
    virtual void on(const event::SlowPathFailed&) {}
    virtual void on(const event::KswapdWoken&) {}
    virtual void on(const event::KswapdStarted&) {}
    virtual void on(const event::KswapdFinished&) {}
    virtual void on(const event::KcompactdStarted&) {}
    virtual void on(const event::PageEvicted&) {}
    virtual void on(const event::ReclaimFinished&) {}
    virtual void on(const event::PageMigrated&) {}
    virtual void on(const event::CompactionFinished&) {}
    virtual void on(const event::OomScored&) {}
    virtual void on(const event::OomKilled&) {}

protected:
    ~PressureObserver() = default;
};

using PressureEvents = Channel<PressureObserver>;

} // namespace smm
