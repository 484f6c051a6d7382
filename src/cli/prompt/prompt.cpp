// SPDX-License-Identifier: GPL-2.0
#include "cli/prompt/prompt.hpp"

#include <unistd.h>

#include "cli/colour.hpp"
#include "cli/commands/run.hpp"
#include "cli/commands/subcommand.hpp"
#include "cli/interrupt.hpp"
#include "cli/process_host.hpp"
#include "cli/prompt/line_editor.hpp"

namespace smm::cli {
namespace {

constexpr Text greeting =
    "shadowmm: Linux's page allocator, on a machine with all its memory free.\n"
    "Try `narrate on`, `alloc a order=3` and `show map`. `help` lists the commands.\n";

constexpr Text keys = "At this prompt\n"
                      "  Tab         complete a command, option, flag or name\n"
                      "  Up, Ctrl-R  go back in the history, or search it\n"
                      "  Ctrl-C      drop the line, or stop a long command\n"
                      "  quit        leave, as Ctrl-D does\n";

bool is(Text line, Text command)
{
    return equal_ignoring_case(trimmed(take_until(line, '#')), command);
}

// An error is a reply like any other here, and the prompt goes on.
void run_line(Script& script, const std::string& line, Writer& out)
{
    const std::string whole = line + '\n';
    for (Text rest = whole; !rest.empty();) {
        if (script.feed(rest, out) == Outcome::Mismatch)
            out.print("{}\n", script.complaint());
    }
    if (Interrupts::take())
        out.write("Interrupted. What the command had done so far stays done.\n");
}

} // namespace

int run_prompt()
{
    if (isatty(STDIN_FILENO) == 0)
        return run_subcommand.run(std::array{std::string("-")});

    ProcessHost host;
    must(host.start());
    Console& console = host.console();
    const Owned<Script> script = must(Script::create(console));
    FileWriter plain(stdout);
    ColourWriter out(plain, wants_colour(stdout));
    const Interrupts interrupts;
    LineEditor editor([&](Text line) { return complete(console, line); });

    out.write(greeting);
    for (;;) {
        // Ctrl-C in the middle of a long reply fails a write, which is no fault.
        std::fflush(stdout);
        if (isatty(STDOUT_FILENO) != 0)
            std::clearerr(stdout);

        const auto line = editor.read(console.draft() ? " machine> " : "shadowmm> ");
        if (!line || is(*line, "quit") || is(*line, "exit"))
            return 0;
        if (!is(*line, "help quit"))
            run_line(*script, *line, out);
        if (is(*line, "help") || is(*line, "help quit"))
            out.write(keys);
    }
}

} // namespace smm::cli
