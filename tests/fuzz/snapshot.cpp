// SPDX-License-Identifier: GPL-2.0
// Any text is mirrored in a consistent machine, or refused with a Failure.
#include "cli/mirror/snapshot_reader.hpp"
#include "console/mirror/plan.hpp"
#include "small_host.hpp"

namespace smm::fuzz {
namespace {

void mirror(Text text, Writer& out)
{
    cli::TextLines lines(text);
    cli::SnapshotReader reader;
    reader.read(lines);
    const Owned<Snapshot> snapshot = reader.finish();
    const Owned<Plan> plan = must(Plan::create(*snapshot, SmallHost::largest_region / 4));
    plan->print_scenario(out);

    const SmallHost host(4 * mib);
    if (plan->boot(host.console()).ok())
        plan->print_summary(out);
    host.insist_on_consistency();
}

} // namespace
} // namespace smm::fuzz

int LLVMFuzzerTestOneInput(const smm::u8* data, size_t size)
{
    using namespace smm::fuzz;
    read_or_refuse(as_text(data, size), mirror);
    return 0;
}
