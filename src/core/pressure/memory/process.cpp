// SPDX-License-Identifier: GPL-2.0
#include "core/pressure/memory/process.hpp"

namespace smm {
namespace {

// The first place in `sorted` whose key is not below `key`.
template <typename Item, typename Key, typename KeyOf>
size_t bisect(const Vector<Item>& sorted, Key key, KeyOf key_of)
{
    size_t low = 0;
    for (size_t high = sorted.size(); low < high;) {
        const size_t middle = (low + high) / 2;
        if (key_of(*sorted[middle]) < key)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

} // namespace

// Ids rise with age.
size_t Processes::place_of(ProcessId id) const
{
    return bisect(processes_, id, [](const Process& each) { return each.id; });
}

size_t Processes::place_of(Text name) const
{
    return bisect(by_name_, name, [](const Process& each) { return each.name.view(); });
}

Process* Processes::find(ProcessId id) const
{
    const size_t place = place_of(id);
    return place < processes_.size() && processes_[place]->id == id ? processes_[place].get()
                                                                    : nullptr;
}

Process* Processes::find(Text name) const
{
    const size_t place = place_of(name);
    return place < by_name_.size() && by_name_[place]->name.view() == name ? by_name_[place]
                                                                           : nullptr;
}

Result<Process*> Processes::find_or_start(Text name)
{
    if (Process* running = find(name))
        return running;
    if (ShortName(name).view() != name)
        return Error(Cause::TooLarge, "the process name '{}' is too long", name);
    if (processes_.size() == max_processes)
        return Error(Cause::TooLarge, "a machine has at most {} processes", max_processes);

    TRY(by_name_.reserve_more(1));
    TRY(processes_.push(TRY(Owned<Process>::create())));
    Process& started = *processes_.back();
    started.id = {++last_id_.value};
    started.name.write(name);

    const size_t place = place_of(name);
    by_name_.push_reserved(nullptr);
    for (size_t later = by_name_.size() - 1; later > place; --later)
        by_name_[later] = by_name_[later - 1];
    return by_name_[place] = &started;
}

void Processes::remove(const Process& process)
{
    by_name_.remove_at(place_of(process.name.view()));
    processes_.remove_at(place_of(process.id));
}

} // namespace smm
