// SPDX-License-Identifier: GPL-2.0
// `shadowmm replay`.
#include <memory>

#include "cli/commands/options.hpp"
#include "cli/commands/run.hpp"
#include "cli/output.hpp"
#include "cli/process_host.hpp"
#include "console/settings.hpp"
#include "console/views/views.hpp"
#include "console/words.hpp"
#include "tools/replay/results.hpp"
#include "tools/replay/slab_pages.hpp"

namespace smm::cli {
namespace {

constexpr OptionSpec replay_options[] = {
    {"--size"}, {"--cpus"}, {"--setup"}, {"--set"}, {"--show"}, {"--versus", false},
};

// How to prepare one machine.
struct Setup {
    u64 size = default_trace_bytes;
    std::optional<u64> cpus;
    std::optional<std::string> scenario;
    std::vector<std::string> settings;
};

struct ReplayJob {
    std::vector<std::string> traces;
    std::vector<Setup> setups{1};
    std::vector<const View*> views;
};

void apply_option(ReplayJob& job, const Option& option)
{
    Setup& setup = job.setups.back();
    if (option.name.empty())
        job.traces.push_back(option.value);
    else if (option.name == "--size")
        setup.size = to_bytes(must(parse_size_in_pages(option.value, option.name)));
    else if (option.name == "--cpus")
        setup.cpus = must(parse_number(option.value, option.name, max_cpus));
    else if (option.name == "--setup")
        setup.scenario = option.value;
    else if (option.name == "--set")
        setup.settings.push_back(option.value);
    else if (option.name == "--show")
        job.views.push_back(must(find_named(views(), option.value, "view", "see `help show`")));
    else
        job.setups.push_back(Setup(setup));
}

ReplayJob parse_replay_job(Words arguments)
{
    ReplayJob job;
    for (const Option& option : parse_options(arguments, replay_options))
        apply_option(job, option);
    if (job.traces.size() != 1)
        throw Failure("expected one trace, or - for standard input");
    if (job.setups.size() > 2)
        throw Failure("--versus may be given once");
    for (const Setup& setup : job.setups) {
        if (setup.scenario == "-")
            throw Failure("--setup needs a file, not standard input");
    }
    return job;
}

// A machine with the trace playing on it.
class Stage {
public:
    Stage(const Setup& setup, unsigned traced_cpus)
    {
        const u64 cpus = setup.cpus.value_or(traced_cpus);
        const Owned<Layout> layout = must(Owned<Layout>::create());
        must(describe_default_machine(*layout, to_pages(setup.size), unsigned(cpus)));
        must(host_.start());
        must(host_.console().boot(*layout));
        if (setup.scenario)
            run_setup(*setup.scenario);
        for (const std::string& setting : setup.settings)
            must(apply_setting(host_.console().machine(), setting));
        player_.emplace(host_.console().machine());
    }

    Player& player() { return *player_; }

private:
    void run_setup(const std::string& path)
    {
        Input input(path);
        NullWriter replies;
        StringWriter complaint;
        if (run_scenario(host_.console(), input, replies, complaint) != Outcome::Fine)
            throw Failure(std::string(trimmed(complaint.text)));
        if (host_.console().draft())
            throw Failure(path + ": its description of a machine does not end with `boot`");
    }

    ProcessHost host_;
    std::optional<Player> player_;
};

void print_endings(Writer& out, const ReplayJob& job, std::span<const Player* const> players)
{
    for (const Player* player : players) {
        for (const View* view : job.views) {
            const Text side = player == players.front() ? ", first" : ", versus";
            out.print("\n{}{}:\n", view->name, players.size() > 1 ? side : "");
            must(view->print(player->machine(), out));
        }
        must(player->machine().check());
    }
    out.write("\ncheck: ok\n");
}

int replay(Words arguments)
{
    const ReplayJob job = parse_replay_job(arguments);
    Input input(job.traces[0]);
    TextLines lines = input.lines();
    TraceReader reader(lines);
    std::optional<TraceEvent> event = reader.first(input.name());
    std::vector<std::unique_ptr<Stage>> stages;
    std::vector<const Player*> players;
    for (const Setup& setup : job.setups) {
        stages.push_back(std::make_unique<Stage>(setup, reader.facts().cpus_to_boot()));
        players.push_back(&stages.back()->player());
    }

    SlabPageFilter filter([&](const TraceEvent& kept) {
        for (const std::unique_ptr<Stage>& stage : stages)
            stage->player().play(kept);
    });
    for (; event; event = reader.next())
        filter.take(*event);
    filter.finish();

    FileWriter out(stdout);
    print_trace_facts(out, reader.facts(), filter.blocks_removed(), players[0]->score());
    out.write("\n");
    print_scores(out, players);
    print_endings(out, job, players);
    return 0;
}

} // namespace

const Subcommand replay_subcommand{
    "replay",
    "TRACE [--size SIZE] [--cpus N] [--setup FILE] [--set NAME=VALUE] [--versus OPTION...] "
    "[--show VIEW]",
    "run a trace of Linux's kmem events; options after --versus make a second machine to compare",
    replay};

} // namespace smm::cli
