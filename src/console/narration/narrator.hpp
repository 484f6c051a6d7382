// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "console/narration/page_narrator.hpp"
#include "console/narration/pressure_narrator.hpp"
#include "console/narration/slab_narrator.hpp"
#include "console/narration/vmalloc_narrator.hpp"

namespace smm {

// Tells what the allocator did during a command. It knows none of the rules: it
// only listens to the events of the real run. It must outlive its machine's users.
class Narrator : Pinned {
public:
    bool is_on() const { return length_.has_value(); }

    // On an error it stays off.
    Result<> turn_on(Machine& machine, Story::Length length);
    void turn_off();

    // `next` is about to replace the machine, and nobody else listens to it yet.
    void follow(Machine& next);

    // A command has these three moments.
    void before_command();
    void after_answer();
    void after_daemons();

    // Each gives its text once. It lasts until the next command.
    Text take_command_story() { return std::exchange(of_command_, {}); }
    Text take_daemons_story() { return std::exchange(of_daemons_, {}); }

private:
    bool listen(Machine& machine);
    void stop_listening();

    Stage stage_;
    PageNarrator pages_{stage_};
    PressureNarrator pressure_{stage_};
    SlabNarrator slabs_{stage_};
    VmallocNarrator areas_{stage_};
    std::optional<Story::Length> length_;
    Text of_command_;
    Text of_daemons_;
};

} // namespace smm
