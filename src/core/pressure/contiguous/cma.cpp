// SPDX-License-Identifier: GPL-2.0
#include "core/pressure/contiguous/cma.hpp"

#include "core/pressure/guards.hpp"

namespace smm {
namespace {

// Linux: CONFIG_CMA_ALIGNMENT.
constexpr Order largest_alignment{8};

Result<> search_area(Vm& vm, const Layout::Range& area, Pages pages, CpuId cpu, CmaOutcome& outcome)
{
    const Pages alignment = min(Pages(std::bit_ceil(u64(pages))), largest_alignment.pages());
    Pfn start = area.pfns.start;
    for (;; start = outcome.obstacle->pfn + 1) {
        start.value = round_up(start.value, alignment);
        const PfnRange pfns{start, start + pages};
        if (!area.pfns.contains(pfns))
            return {};

        outcome.obstacle =
            TRY(evacuate_locked(vm, vm.pages.zone(area.zone),
                                {pfns, PageState::Allocated, MigrateType::Cma, true, cpu}));
        if (!outcome.obstacle) {
            outcome.range = pfns;
            return {};
        }
    }
}

} // namespace

Result<CmaOutcome> cma_alloc(Vm& vm, Pages pages, CpuId cpu)
{
    if (pages < 1)
        return Error(Cause::Invalid, "a contiguous allocation needs at least one page");
    if (vm.pages.sum([](const Zone& zone) { return zone.cma(); }) == 0)
        return Error(Cause::NotFound, "the machine has no CMA area: describe one with `cma size=`");

    const VmGuard guard(vm);
    CmaOutcome outcome;
    for (const Layout::Range& area : vm.pages.layout().ranges()) {
        if (area.kind == RangeKind::Cma && !outcome.range)
            TRY(search_area(vm, area, pages, cpu, outcome));
    }
    vm.counters.add(outcome.range ? VmEvent::CmaSuccess : VmEvent::CmaFail);
    return outcome;
}

void cma_release(Vm& vm, PfnRange range)
{
    give_range(*vm.pages.zone_spanning(range.start), range, Placement::ByChanceOfMerging);
}

} // namespace smm
