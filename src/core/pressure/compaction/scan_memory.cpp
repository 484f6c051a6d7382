// SPDX-License-Identifier: GPL-2.0
#include "core/pressure/compaction/scan_memory.hpp"

namespace smm {
namespace {

// What a pageblock is wanted as.
enum class Role : u8 { Source, Target, Either };

// It samples one page in eight. Linux: __reset_isolation_pfn().
bool revive(const Zone& zone, SkipHints& hints, Pfn pfn, Role role)
{
    const Pageblocks pageblocks(zone);
    Page* first = pageblocks.first_page(pfn);
    if (first == nullptr || pageblocks.is_huge(*first))
        return false;
    if (role == Role::Either && !hints.has(*first))
        return true;
    if (role == Role::Target && zone.memmap().type_of(*first) != MigrateType::Movable)
        return false;

    for (Pages offset = 0; offset < pageblocks.around(pfn).pages();
         offset += costly_order.pages()) {
        const Page& page = first[offset];
        if ((role != Role::Target && page.is_on_lru()) ||
            (role != Role::Source && page.state() == PageState::Free)) {
            hints.clear(page);
            return true;
        }
    }
    return false;
}

} // namespace

ScanPositions ScanMemory::resume(const Zone& zone, bool patient)
{
    if (!zone.pfns().contains(targets_))
        targets_ = Pageblocks(zone).last();
    if (!zone.pfns().contains(patient ? patient_sources_ : hasty_sources_))
        hasty_sources_ = patient_sources_ = zone.pfns().start;
    return {patient ? patient_sources_ : hasty_sources_, targets_};
}

void ScanMemory::start_over(const Zone& zone)
{
    hasty_sources_ = patient_sources_ = zone.pfns().start;
    targets_ = Pageblocks(zone).last();
}

// Works inwards from both ends. Until a side has its first pageblock, it takes only
// one that suits its own scanner.
bool ScanMemory::refresh(const Zone& zone, SkipHints& hints)
{
    if (!std::exchange(hints_are_stale, false))
        return false;

    const Pages step = Pageblocks(zone).size();
    ScanPositions at{zone.pfns().start, zone.pfns().end + -1};
    std::optional<Pfn> source;
    std::optional<Pfn> target;
    for (; at.sources < at.targets; at = {at.sources + step, at.targets + -step}) {
        if (revive(zone, hints, at.sources, source ? Role::Either : Role::Source) && !source)
            source = first_.sources = at.sources;
        if (revive(zone, hints, at.targets, target ? Role::Either : Role::Target) && !target)
            target = first_.targets = at.targets;
        smm_host_yield();
    }

    // If either side has found nothing, the next scan ends at once.
    if (source && target)
        at = {*source, *target};
    hasty_sources_ = patient_sources_ = at.sources;
    targets_ = at.targets;
    return true;
}

} // namespace smm
