// SPDX-License-Identifier: GPL-2.0
#include "console/narration/narrator.hpp"

namespace smm {

Result<> Narrator::turn_on(Machine& machine, Story::Length length)
{
    if (!is_on()) {
        stage_.story.begin(length);
        TRY(stage_.story.init());
        if (!listen(machine)) {
            stop_listening();
            return Error(Cause::Busy, "the machine has too many listeners already");
        }
    }
    length_ = length;
    return {};
}

void Narrator::turn_off()
{
    if (std::exchange(length_, std::nullopt))
        stop_listening();
}

void Narrator::follow(Machine& next)
{
    if (!is_on())
        return;
    stop_listening();
    listen(next);
}

void Narrator::before_command()
{
    of_command_ = of_daemons_ = {};
    if (!is_on())
        return;
    stage_.story.begin(*length_);
    stage_.in_request = stage_.making_room = false;
    stage_.task.set(smm_host_task());
}

void Narrator::after_answer()
{
    if (is_on())
        of_command_ = stage_.story.take();
}

void Narrator::after_daemons()
{
    stage_.task.set(nullptr);
    if (is_on())
        of_daemons_ = stage_.story.take();
}

bool Narrator::listen(Machine& machine)
{
    stage_.machine = &machine;
    return machine.pages().events().subscribe(pages_) && machine.vm().events.subscribe(pressure_) &&
           machine.slabs().events().subscribe(slabs_) &&
           machine.vmalloc().events().subscribe(areas_);
}

void Narrator::stop_listening()
{
    Machine& machine = *stage_.machine;
    machine.pages().events().unsubscribe(pages_);
    machine.vm().events.unsubscribe(pressure_);
    machine.slabs().events().unsubscribe(slabs_);
    machine.vmalloc().events().unsubscribe(areas_);
}

} // namespace smm
