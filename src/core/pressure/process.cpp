// SPDX-License-Identifier: GPL-2.0
#include "core/pressure/process.hpp"

namespace smm {

Process* Processes::find(ProcessId id) const
{
    for (const Owned<Process>& process : processes_) {
        if (process->id == id)
            return process.get();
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
