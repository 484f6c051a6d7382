// SPDX-License-Identifier: GPL-2.0
#include "core/pressure/lru/usage.hpp"

namespace smm {
namespace {

// The first use only leaves a mark. The second one activates the page.
void count_use_on_lists(Vm& vm, Page& page, CpuId cpu)
{
    if (!page.set(PageFlag::Referenced) || page.has(PageFlag::Active))
        return;
    NodeState& home = vm.node_of(page);
    page.clear(PageFlag::Referenced);
    ++home.clock;

    if (!page.has(PageFlag::Unlisted)) {
        drain_arrivals_locked(vm, cpu);
        home.lru.activate(page, vm.pages.zone_of(page));
        vm.counters.add(VmEvent::Activate);
    } else if (vm.arrivals.holds(page, cpu)) {
        // Another CPU's batch is out of reach, and the use is lost.
        page.set(PageFlag::Active);
    }
}

} // namespace

void send_to_lru_locked(Vm& vm, Page& page, CpuId cpu)
{
    if (vm.arrivals.add(page, cpu))
        drain_arrivals_locked(vm, cpu);
}

void drain_arrivals_locked(Vm& vm, CpuId cpu)
{
    while (Page* page = vm.arrivals.take(cpu))
        list_locked(vm, *page);
}

void drain_all_arrivals_locked(Vm& vm)
{
    for (CpuId cpu; vm.arrivals.waiting() > 0; ++cpu.value)
        drain_arrivals_locked(vm, cpu);
}

void mark_accessed_locked(Vm& vm, Page& page, CpuId cpu)
{
    if (page.has(PageFlag::Mlocked))
        page.set(PageFlag::Referenced);
    else if (vm.node_of(page).lru.is_generational())
        Uses::count_one(page);
    else
        count_use_on_lists(vm, page, cpu);
}

void set_generational_locked(Vm& vm, bool generational)
{
    for (const Node* node : vm.pages.nodes())
        vm.node(node->id).lru.set_generational(generational);
}

} // namespace smm
