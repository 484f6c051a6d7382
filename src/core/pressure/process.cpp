// SPDX-License-Identifier: GPL-2.0
#include "core/pressure/process.hpp"

namespace smm {

// Every fault asks this. Ids rise with age, so the table can be bisected.
Process* Processes::find(ProcessId id) const
{
    for (size_t low = 0, high = processes_.size(); low < high;) {
        const size_t middle = (low + high) / 2;
        if (processes_[middle]->id == id)
            return processes_[middle].get();
        if (processes_[middle]->id.value < id.value)
            low = middle + 1;
        else
            high = middle;
    }
    return nullptr;
}

Process* Processes::find(Text name) const
{
    for (const Owned<Process>& process : processes_) {
        if (process->name.view() == name)
            return process.get();
    }
    return nullptr;
}

Result<Process*> Processes::find_or_start(Text name)
{
    if (Process* running = find(name))
        return running;
    if (ShortName(name).view() != name)
        return Error(Cause::TooLarge, "the process name '{}' is too long", name);
    if (processes_.size() == max_processes)
        return Error(Cause::TooLarge, "a machine has at most {} processes", max_processes);

    TRY(processes_.push(TRY(Owned<Process>::create())));
    Process& started = *processes_.back();
    started.id = {++last_id_.value};
    started.name.write(name);
    return &started;
}

void Processes::remove(const Process& process)
{
    size_t index = 0;
    while (processes_[index].get() != &process)
        ++index;
    processes_.remove_at(index);
}

} // namespace smm
