// SPDX-License-Identifier: GPL-2.0
// marker LAB RECORDING...: scripts/lab links this with a student's piece.
#include "cli/commands/run.hpp"
#include "cli/process_host.hpp"
#include "examiners.hpp"
#include "tools/text/writers.hpp"

namespace lab {
namespace {

using namespace smm;

// The shadow's decisions count as Linux's only because every recorded answer holds.
void play(const std::string& path, Console& console, Examiner& examiner)
{
    const std::string text = cli::Input(path).read_all(64 * mib, "a recording has at most 64 MiB");

    const auto run = [&](Text commands) {
        tools::NullWriter replies;
        tools::StringWriter complaint;
        if (cli::run_commands(console, commands, replies, complaint) != Outcome::Fine)
            throw std::runtime_error("the shadow does not match " + path + ": " + complaint.text);
    };
    constexpr Text boot = "\nboot\n";
    const size_t requests = text.find(boot) + boot.size();
    run(first_of(text, requests));
    console.pages().events().subscribe(examiner);
    run(after_first(text, requests));
    console.pages().events().unsubscribe(examiner);
}

} // namespace
} // namespace lab

int main(int count, char** words)
try {
    smm::cli::ProcessHost host;
    smm::tools::must(host.start());
    const auto examiner = lab::examiner_for(count > 1 ? words[1] : "", host.console());
    for (int index = 2; index < count; ++index)
        lab::play(words[index], host.console(), *examiner);
    return examiner->sheet.print() ? 0 : 1;
} catch (const std::exception& error) {
    std::fprintf(stderr, "lab: %s\n", error.what());
    return 2;
}
