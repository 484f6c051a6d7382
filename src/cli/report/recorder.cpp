// SPDX-License-Identifier: GPL-2.0
#include "cli/report/recorder.hpp"

#include <algorithm>

#include "cli/colour.hpp"
#include "cli/text_lines.hpp"
#include "console/narration/narrator.hpp"
#include "console/views/page_use.hpp"

namespace smm::cli {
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

std::string zones_of(const Machine& machine)
{
    JsonList zones;
    for (const Zone* zone : machine.pages().zones()) {
        zones.raw(JsonList()
                      .member("node", std::to_string(zone->node().value))
                      .member("name", JsonList::quoted(name_of(zone->type())))
                      .member("start", std::to_string(zone->pfns().start.value))
                      .member("end", std::to_string(zone->pfns().end.value))
                      .object());
    }
    return zones.array();
}

template <typename Items, typename Name>
std::string texts_of(const Items& items, Name name)
{
    JsonList list;
    for (const auto& item : items)
        list.text(std::invoke(name, item));
    return list.array();
}

} // namespace

Recorder::Recorder(std::string name, Text scenario, Care care) : name_(std::move(name)), care_(care)
{
    read_lines(scenario);
    must(host_.start());
    begin_life();
    run(scenario);
    if (first_line_ != 0 || step_count_ == 0)
        end_step(lines_.size());
}

// These are for showing. The Script reads the bytes itself, so that it refuses all that `run` does.
void Recorder::read_lines(Text scenario)
{
    TextLines lines(scenario, name_);
    while (const std::optional<Text> line = lines.next()) {
        if (lines.line_number() > lines_.size())
            lines_.emplace_back(*line);
    }
}

void Recorder::run(Text scenario)
{
    Console& console = host_.console();
    const Owned<Script> script = must(Script::create(console));
    for (bool ended = false; !ended && outcome_ == Outcome::Fine;) {
        if (!console.narrator().is_on())
            must(console.narrator().turn_on(console.machine(), Story::Length::Abridged));
        const u64 done = script->line_number();
        ended = scenario.empty();
        outcome_ = ended ? script->finish(said_) : script->feed(scenario, said_);
        if (script->line_number() != done)
            after_line(script->line_number());
    }
    if (outcome_ != Outcome::Fine)
        complaint_ =
            name_ + ':' + std::to_string(script->line_number()) + ": " + script->complaint();
}

void Recorder::after_line(u64 number)
{
    lines_.resize(std::max<size_t>(lines_.size(), number));
    const Text command = command_of(lines_[number - 1]);
    if (command.empty() && outcome_ == Outcome::Fine)
        return;

    if (first_line_ == 0)
        first_line_ = number;
    if (&host_.console().machine() != machine_)
        begin_life();
    if (care_ == Care::Thorough || std::ranges::count(commands_with_events, command) == 0)
        changes_.touch_everything();
    if (!host_.console().draft() || outcome_ != Outcome::Fine)
        end_step(number);
}

void Recorder::begin_life()
{
    Machine& machine = host_.console().machine();
    machine_ = &machine;
    changes_.follow(machine);
    root_ = tree_.update(host_.console(), changes_, std::nullopt);

    // The default machine, if it was never used.
    if (step_count_ == 0)
        lives_.clear();
    const Geometry geometry = machine.pages().geometry();
    lives_.push_back({{}, Tracks(strings_)});
    lives_.back()
        .facts.member("firstStep", std::to_string(step_count_))
        .member("bootRoot", std::to_string(root_))
        .member("height", std::to_string(BlockTree::height(machine).value))
        .member("cpus", std::to_string(machine.pages().cpus()))
        .member("maxOrder", std::to_string(geometry.max_order.value))
        .member("pageblockOrder", std::to_string(geometry.pageblock_order.value))
        .member("zones", zones_of(machine));
}

void Recorder::end_step(u64 last_line)
{
    Console& console = host_.console();
    root_ = tree_.update(console, changes_, root_);
    lives_.back().tracks.update(step_count_++, console.machine(), changes_);
    steps_.raw(JsonList()
                   .number(i64(first_line_))
                   .number(i64(first_line_ != 0 ? last_line : 0))
                   .number(root_)
                   .number(changes_.subject().value_or(Pfn{-1}).value)
                   .number(console.cpu().value)
                   .number(strings_.id_of(said_.reply))
                   .raw(ids_of_lines(said_.story))
                   .raw(ids_of_lines(said_.afterwards))
                   .array());
    changes_.forget();
    first_line_ = 0;
    said_ = {};
}

// Whole stories seldom come again, but their lines do.
std::string Recorder::ids_of_lines(Text text)
{
    JsonList ids;
    while (!text.empty())
        ids.number(strings_.id_of(take_until(text, '\n')));
    return ids.array();
}

void Recorder::Said::write(Text text)
{
    if (!is_narration(text))
        reply += text;
    else
        (story.empty() && reply.empty() ? story : afterwards) += text;
}

std::string Recorder::json() const
{
    JsonList machines;
    for (const Life& life : lives_)
        machines.raw(JsonList(life.facts).member("tracks", life.tracks.json()).object());

    return JsonList()
        .member("name", JsonList::quoted(name_))
        .member("complaint", JsonList::quoted(complaint_))
        .member("uses", texts_of(page_use_looks, &PageUseLook::name))
        .member("types",
                texts_of(all_migrate_types, [](MigrateType type) { return name_of(type); }))
        .member("lines", texts_of(lines_, std::identity()))
        .member("strings", strings_.json())
        .member("nodes", tree_.json())
        .member("machines", machines.array())
        .member("steps", steps_.array())
        .object();
}

} // namespace smm::cli
