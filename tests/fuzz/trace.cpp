// SPDX-License-Identifier: GPL-2.0
// Any text is replayed and leaves the machine consistent, or is refused with a Failure.
#include "small_host.hpp"
#include "tools/replay/results.hpp"
#include "tools/replay/slab_pages.hpp"

namespace smm::fuzz {
namespace {

void replay(Text trace, Writer& out)
{
    tools::TextLines lines(trace);
    tools::TraceReader reader(lines);
    std::optional<tools::TraceEvent> event = reader.next();
    if (!event)
        return;

    const SmallHost host(8 * mib);
    tools::Player player(host.console().machine());
    tools::SlabPageFilter filter([&](const tools::TraceEvent& kept) { player.play(kept); });
    for (; event; event = reader.next())
        filter.take(*event);
    filter.finish();

    const tools::Player* const players[] = {&player};
    print_trace_facts(out, reader.facts(), filter.blocks_removed(), player.score());
    print_scores(out, players);
    host.insist_on_consistency();
}

} // namespace
} // namespace smm::fuzz

int LLVMFuzzerTestOneInput(const smm::u8* data, size_t size)
{
    using namespace smm::fuzz;
    read_or_refuse(as_text(data, size), replay);
    return 0;
}
