// SPDX-License-Identifier: GPL-2.0
// What the page can ask of its engine. Each call is a run of this program, and the file that the
// shadowmm program would read is standard input.
#include <algorithm>
#include <new>

#include "console/spelling.hpp"
#include "tools/explain/explain.hpp"
#include "tools/report/recorder.hpp"
#include "tools/session/completion.hpp"
#include "tools/session/session.hpp"
#include "tools/text/json.hpp"
#include "tools/text/writers.hpp"
#include "web/browser_host.hpp"
#include "web/streams.hpp"

namespace smm::web {
namespace {

using namespace tools;

constexpr const char* input_name = "-";

struct Job {
    // Each of these removes what it finds.
    bool take_switch(Text name) { return std::erase(words, name) > 0; }

    Text take_word(Text what)
    {
        if (words.empty())
            throw Failure(formatted("{} is missing", what));
        const Text word = words.front();
        words.erase(words.begin());
        return word;
    }

    // Comes after all that is to be taken.
    void expect_no_more() const
    {
        if (!words.empty())
            throw Failure(formatted("'{}' was not expected", words.front()));
    }

    Owned<Console> console() { return must(start_console(host)); }

    std::vector<Text> words;
    std::string input = read_input();
    BrowserHost host{};
};

// run [--narrate]
int run(Job& job)
{
    const auto play = job.take_switch("--narrate") ? narrate_scenario : run_scenario;
    job.expect_no_more();
    const Ending ending = play(*job.console(), Scenario::of(input_name, job.input), output());
    errors().write(ending.complaint);
    return static_cast<int>(ending.outcome);
}

// record NAME: what `report` would put in its page.
int record(Job& job)
{
    const Text name = job.take_word("the scenario's name");
    job.expect_no_more();
    const Recorder recorder(job.host, std::string(name), job.input);
    output().write(recorder.json());
    if (!recorder.complaint().empty())
        errors().print("{}\n", Text(recorder.complaint()));
    return static_cast<int>(recorder.outcome());
}

// explain [--json]
int explain_input(Job& job)
{
    using Format = explain::Options::Format;
    const Format format = job.take_switch("--json") ? Format::Json : Format::Prose;
    job.expect_no_more();
    TextLines lines(Text(job.input), input_name);
    explain::explain_log(lines, {.format = format}, output());
    return 0;
}

// complete LINE: how LINE could go on after the input, or after as much of that as runs.
int complete_line(Job& job)
{
    const Text line = job.take_word("the line");
    job.expect_no_more();
    const Owned<Console> console = job.console();
    NullWriter nowhere;
    run_scenario(*console, Scenario::of(input_name, job.input), nowhere);
    const Completion completion = complete(*console, line);
    const Json json{{"typed", completion.typed}, {"choices", completion.choices}};
    output().print("{}\n", Text(to_text(json)));
    return 0;
}

struct Action {
    Text name;
    int (*run)(Job& job);
};

constexpr Action actions[] = {
    {"run", run},
    {"record", record},
    {"explain", explain_input},
    {"complete", complete_line},
};

} // namespace
} // namespace smm::web

int main(int argc, char** argv)
{
    using namespace smm::web;
    std::set_new_handler(refuse_for_memory);
    Job job{.words = {argv + 1, argv + argc}};
    const smm::Text name = job.take_word("the command");
    const std::span<const Action> known = actions;
    return must(smm::find_named(known, name, "command", "see src/web/main.cpp"))->run(job);
}
