// SPDX-License-Identifier: GPL-2.0
#include "core/pressure/oom/oom.hpp"

#include "core/pressure/memory/user_memory.hpp"
#include "core/pressure/oom/report.hpp"

namespace smm {
namespace {

// Of equals, the youngest. Linux: select_bad_process().
Process* worst_process(Vm& vm, NodeMask nodes)
{
    Process* worst = nullptr;
    i64 worst_score = 0;
    for (const Owned<Process>& process : vm.processes.all()) {
        const std::optional<i64> score = badness(vm, *process, nodes);
        if (!score || !is_candidate(vm, *process, nodes))
            continue;
        vm.events.emit<event::OomScored>(process.get(), *score);
        if (worst == nullptr || *score >= worst_score) {
            worst = process.get();
            worst_score = *score;
        }
    }
    return worst;
}

Process* dying_process(const Vm& vm)
{
    for (const Owned<Process>& process : vm.processes.all()) {
        if (process->dying)
            return process.get();
    }
    return nullptr;
}

Pages memory_of(const Vm& vm, NodeMask nodes)
{
    return vm.pages.sum(
        [nodes](const Zone& zone) { return nodes.has(zone.node()) ? zone.managed() : 0; });
}

} // namespace

bool is_constrained(const Vm& vm, NodeMask nodes)
{
    return memory_of(vm, nodes) < memory_of(vm, NodeMask::all());
}

bool is_candidate(const Vm& vm, const Process& process, NodeMask nodes)
{
    return process.may_use(nodes) || !is_constrained(vm, nodes);
}

std::optional<i64> badness(const Vm& vm, const Process& process, NodeMask nodes)
{
    if (process.oom_score_adj == Process::never_kill)
        return std::nullopt;
    const bool constrained = is_constrained(vm, nodes);
    const Pages total = vm.swap.total() + vm.pages.sum([&](const Zone& zone) {
        return !constrained ? zone.managed() : nodes.has(zone.node()) ? zone.present() : 0;
    });
    return process.resident() + process.swapped.get() + process.oom_score_adj * (total / 1000);
}

OomOutcome out_of_memory_locked(Vm& vm, const Request& request)
{
    // One victim at a time: an earlier one's memory is about to come back.
    Process* victim = dying_process(vm);
    if (victim == nullptr) {
        victim = worst_process(vm, request.nodes);
        if (victim == nullptr)
            return OomOutcome::NothingToKill;
        report_kill_locked(vm, request, *victim);
        vm.counters.add(VmEvent::OomKill);
        vm.events.emit<event::OomKilled>(victim);
        victim->dying = true;
    }
    if (victim->id == request.process)
        return OomOutcome::KilledCaller;

    // Linux: the OOM reaper.
    end_process_locked(vm, *victim, request.cpu);
    return OomOutcome::KilledAnother;
}

} // namespace smm
