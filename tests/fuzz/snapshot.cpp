// SPDX-License-Identifier: GPL-2.0
// Any text is mirrored in a consistent machine, or refused with a Failure.
#include "cli/account/account_text.hpp"
#include "cli/mirror/holders.hpp"
#include "cli/mirror/inquiry.hpp"
#include "cli/mirror/snapshot_reader.hpp"
#include "small_host.hpp"

namespace smm::fuzz {
namespace {

// A boot costs as much as many readings, so the input's hash picks the few that get one.
constexpr size_t inputs_per_boot = 1024;

void reason_about(const cli::Evidence& evidence, Writer& out)
{
    cli::print_as_scenario({.size = SmallHost::largest_region / 4}, evidence, out);
    if (const std::optional<cli::Account> account = cli::account_of(evidence.figures))
        cli::print_account(out, *account);
    if (const std::optional<cli::Occupancy> occupancy = cli::Occupancy::of(evidence))
        out.print("{}", occupancy->total());
}

void boot_and_ask(const cli::Evidence& evidence, size_t choice, Writer& out)
{
    cli::Inquiry inquiry{.size = 64 * mib, .trial_size = 4 * mib, .json = choice % 2 == 0};
    if (choice % 3 == 0)
        inquiry.order = choice / 6 % order_count;
    const SmallHost host(4 * mib);
    read_or_refuse({}, [&](Text, Writer&) { cli::pursue(inquiry, evidence, host.console(), out); });
    host.insist_on_consistency();
}

void mirror(Text text, Writer& out)
{
    cli::TextLines lines(text);
    cli::SnapshotReader reader;
    reader.read(lines);
    const cli::Evidence evidence = reader.finish();
    reason_about(evidence, out);
    if (const size_t hash = std::hash<Text>()(text); hash % inputs_per_boot == 0)
        boot_and_ask(evidence, hash / inputs_per_boot, out);
}

} // namespace
} // namespace smm::fuzz

int LLVMFuzzerTestOneInput(const smm::u8* data, size_t size)
{
    using namespace smm::fuzz;
    read_or_refuse(as_text(data, size), mirror);
    return 0;
}
