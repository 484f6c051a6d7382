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
    home.clock.add(1);

    if (!page.has(PageFlag::Unlisted)) {
        drain_arrivals_locked(vm, home, cpu);
        home.lru.activate(page, vm.pages.zone_of(page));
        vm.counters.add(home.node.id, VmEvent::Activate);
    } else if (vm.arrivals.holds(page, cpu, home.node.id)) {
        // Another CPU's batch is out of reach, and the use is lost.
        page.set(PageFlag::Active);
    }
}

[[gnu::flatten]] void list_arrivals(Vm& vm, NodeState& home, CpuId cpu)
{
    vm.arrivals.empty(cpu, home.node.id,
                      [&](Page& page) { home.lru.add(page, vm.pages.zone_of(page)); });
}

} // namespace

void send_to_lru_locked(Vm& vm, Page& page, CpuId cpu)
{
    NodeState& home = vm.node_of(page);
    if (vm.arrivals.add(page, cpu, home.node.id))
        drain_arrivals_locked(vm, home, cpu);
}

void drain_arrivals_locked(Vm& vm, NodeState& held, CpuId cpu)
{
    list_arrivals(vm, held, cpu);
    if (!vm.arrivals.mark_overdue(cpu)) [[likely]]
        return;
    if (vm.lock.holds_all())
        drain_arrivals_locked(vm, cpu);
    else
        held.drain_owed = cpu;
}

void finish_drain(Vm& vm, CpuId cpu)
{
    for (const Node* node : vm.pages.nodes()) {
        if (!vm.arrivals.is_overdue(cpu, node->id))
            continue;
        vm.lock.lock(node->id);
        list_arrivals(vm, vm.node(node->id), cpu);
        vm.lock.unlock(node->id);
    }
}

void drain_arrivals_locked(Vm& vm, CpuId cpu)
{
    for (const Node* node : vm.pages.nodes())
        list_arrivals(vm, vm.node(node->id), cpu);
}

void drain_all_arrivals(Vm& vm)
{
    for (const Node* node : vm.pages.nodes()) {
        vm.lock.lock(node->id);
        for (CpuId cpu; cpu.value < vm.pages.cpus(); ++cpu.value)
            list_arrivals(vm, vm.node(node->id), cpu);
        vm.lock.unlock(node->id);
    }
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
