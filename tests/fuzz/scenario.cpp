// SPDX-License-Identifier: GPL-2.0
// Any text is a scenario, and only a deliberate misuse may leave the machine inconsistent.
#include <algorithm>
#include <cctype>

#include "console/script.hpp"
#include "small_host.hpp"
#include "tools/text/writers.hpp"

namespace smm::fuzz {
namespace {

bool mentions(Text scenario, Text word)
{
    const auto same = [](char a, char b) { return std::tolower(a) == std::tolower(b); };
    return std::search(scenario.begin(), scenario.end(), word.begin(), word.end(), same) !=
           scenario.end();
}

bool may_corrupt(Text scenario)
{
    return std::any_of(misuse_commands.commands.begin(), misuse_commands.commands.end(),
                       [&](const Command& command) { return mentions(scenario, command.name); });
}

// Goes on after an error, as the prompt does.
void run(Text scenario)
{
    const SmallHost host(4 * mib, 1500);
    const Owned<Script> script = must(Script::create(host.console()));
    tools::NullWriter replies;
    for (Text rest = scenario; !rest.empty() && !out_of_patience();)
        script->feed(rest, replies);
    script->finish(replies);
    if (!may_corrupt(scenario))
        host.insist_on_consistency();
}

} // namespace
} // namespace smm::fuzz

int LLVMFuzzerTestOneInput(const smm::u8* data, size_t size)
{
    smm::fuzz::run(smm::fuzz::as_text(data, size));
    return 0;
}
