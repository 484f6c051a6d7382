// SPDX-License-Identifier: GPL-2.0
#include "tools/report/recorder.hpp"

#include <algorithm>

#include "console/narration/narrator.hpp"
#include "tools/session/session.hpp"
#include "tools/text/text_lines.hpp"
#include "tools/text/writers.hpp"

namespace smm::tools {
namespace {

// Events tell of all that these change. After any other, the whole machine is looked at.
constexpr std::array<Text, 10> commands_with_events{
    "alloc", "free", "object", "kmalloc", "get", "cpu", "show", "check", "where", "map",
};

Text command_of(Text line)
{
    line = take_until(line, '#');
    return take_word(line);
}

std::vector<Recording::ZoneSpan> zones_of(const Machine& machine)
{
    std::vector<Recording::ZoneSpan> zones;
    for (const Zone* zone : machine.pages().zones())
        zones.push_back({zone->node(), zone->type(), zone->pfns()});
    return zones;
}

std::vector<Recording::NodePlan> nodes_of(const PageAllocator& pages)
{
    std::vector<Recording::NodePlan> plans;
    for (const Node* node : pages.nodes()) {
        Recording::NodePlan& plan = plans.emplace_back(Recording::NodePlan{node->id, {}, {}});
        for (CpuId cpu; cpu.value < pages.cpus(); ++cpu.value) {
            if (pages.node_of(cpu) == node->id)
                plan.cpus.push_back(cpu.value);
        }
        for (const Zone* zone : node->zonelist)
            plan.zonelist.push_back(
                size_t(std::ranges::find(pages.zones(), zone) - pages.zones().begin()));
    }
    return plans;
}

} // namespace

Recorder::Recorder(Host& host, std::string name, Text scenario, Care care) : care_(care)
{
    recording_.name = std::move(name);
    read_lines(scenario);
    console_ = must(start_console(host));
    begin_life();
    run(scenario);
    if (first_line_ != 0 || recording_.steps.empty())
        end_step(recording_.lines.size());
}

// These are for showing. The Script reads the bytes itself, so that it refuses all that `run` does.
void Recorder::read_lines(Text scenario)
{
    TextLines lines(scenario, recording_.name);
    while (const std::optional<Text> line = lines.next()) {
        if (lines.line_number() > recording_.lines.size())
            recording_.lines.emplace_back(*line);
    }
}

void Recorder::run(Text scenario)
{
    Console& console = *console_;
    const Owned<Script> script = must(Script::create(console));
    for (bool ended = false; !ended && outcome_ == Outcome::Fine;) {
        if (!console.narrator().is_on())
            must(console.narrator().turn_on(console.machine(), Story::Length::Abridged));
        const u64 done = script->line_number();
        if (done < recording_.lines.size())
            director_.before_line(console, recording_.lines[done]);
        ended = scenario.empty();
        outcome_ = ended ? script->finish(said_) : script->feed(scenario, said_);
        if (script->line_number() != done)
            after_line(script->line_number());
    }
    if (outcome_ != Outcome::Fine)
        recording_.complaint = recording_.name + ':' + std::to_string(script->line_number()) +
                               ": " + script->complaint();
    recording_.unbooted = bool(console.draft());
    last_words_ = ending_of(*script, outcome_, recording_.name).complaint;
}

void Recorder::after_line(u64 number)
{
    recording_.lines.resize(std::max<size_t>(recording_.lines.size(), number));
    const Text command = command_of(recording_.lines[number - 1]);
    if (command.empty() && outcome_ == Outcome::Fine)
        return;

    if (first_line_ == 0)
        first_line_ = number;
    if (&console_->machine() != machine_)
        begin_life();
    if (care_ == Care::Thorough || std::ranges::count(commands_with_events, command) == 0)
        changes_.note_everything();
    if (!console_->draft() || outcome_ != Outcome::Fine)
        end_step(number);
}

void Recorder::begin_life()
{
    Machine& machine = console_->machine();
    machine_ = &machine;
    changes_.follow(machine);
    director_.follow(machine);
    root_ = recording_.tree.update(*console_, changes_, std::nullopt);

    // The default machine, if it was never used.
    if (recording_.steps.empty())
        recording_.lives.clear();
    recording_.lives.push_back({recording_.steps.size(), root_, BlockTree::height(machine),
                                machine.pages().cpus(), machine.pages().geometry(),
                                zones_of(machine), nodes_of(machine.pages()), Tracks()});
}

void Recorder::end_step(u64 last_line)
{
    Console& console = *console_;
    root_ = recording_.tree.update(console, changes_, root_);
    recording_.lives.back().tracks.update(recording_.steps.size(), console.machine(), changes_);
    recording_.steps.push_back({
        .first_line = first_line_,
        .last_line = first_line_ != 0 ? last_line : 0,
        .root = root_,
        .subject = changes_.subject(),
        .cpu = console.cpu(),
        .reply = recording_.strings.id_of(said_.reply),
        .story = ids_of_lines(said_.story),
        .afterwards = ids_of_lines(said_.afterwards),
        .scenes = director_.end_step(console, recording_.strings, said_.reply.starts_with("error")),
    });
    if (!director_.is_full())
        recording_.steps_with_scenes = recording_.steps.size();
    changes_.forget();
    first_line_ = 0;
    said_ = {};
}

// Whole stories seldom come again, but their lines do.
std::vector<u32> Recorder::ids_of_lines(Text text)
{
    std::vector<u32> ids;
    while (!text.empty())
        ids.push_back(recording_.strings.id_of(take_until(text, '\n')));
    return ids;
}

void Recorder::Said::write(Text text)
{
    if (!is_narration(text))
        reply += text;
    else
        (story.empty() && reply.empty() ? story : afterwards) += text;
}

} // namespace smm::tools
