// SPDX-License-Identifier: GPL-2.0
#include "tools/session/session.hpp"

#include "console/narration/narrator.hpp"
#include "tools/text/failure.hpp"
#include "tools/text/writers.hpp"

namespace smm::tools {
namespace {

constexpr u64 default_bytes = 256 * mib;
constexpr unsigned default_cpus = 2;

Outcome feed_all(Script& script, const Scenario::Source& source, Writer& replies)
{
    for (Text piece = source(); !piece.empty(); piece = source()) {
        while (!piece.empty()) {
            if (const Outcome outcome = script.feed(piece, replies); outcome != Outcome::Fine)
                return outcome;
        }
    }
    return script.finish(replies);
}

} // namespace

Result<Owned<Console>> start_console(Host& host)
{
    return Console::create(host, default_bytes, default_cpus);
}

Scenario Scenario::of(std::string name, Text text)
{
    return {std::move(name), [text]() mutable { return std::exchange(text, {}); }};
}

Ending run_scenario(Console& console, const Scenario& scenario, Writer& replies)
{
    const Owned<Script> script = must(Script::create(console));
    const Outcome outcome = feed_all(*script, scenario.source, replies);
    if (outcome == Outcome::Fine)
        return {};
    return {outcome, formatted("{}:{}: {}\n", Text(scenario.name), script->line_number(),
                               script->complaint())};
}

Ending narrate_scenario(Console& console, const Scenario& scenario, Writer& replies)
{
    must(console.narrator().turn_on(console.machine(), Story::Length::Abridged));
    return run_scenario(console, scenario, replies);
}

} // namespace smm::tools
