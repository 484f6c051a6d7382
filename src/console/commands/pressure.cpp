// SPDX-License-Identifier: GPL-2.0
// Commands for swap, compaction, CMA and hotplug.
#include "console/console.hpp"
#include "core/pressure/cma.hpp"
#include "core/pressure/compaction.hpp"
#include "core/pressure/hotplug.hpp"

namespace smm {
namespace {

// The item is the first page, and the detail the number of pages.
Result<bool> release_contiguous(Console& console, Holding& holding)
{
    const Pfn start = console.pages().memmap().pfn_of(holding.as<Page>());
    cma_release(console.vm(), {start, start + Pages(holding.detail)});
    return true;
}

constexpr HoldingKind contiguous_holding{"a contiguous range", release_contiguous};

Result<> swap(const Call& call)
{
    const Pages pages = TRY(parse_size_in_pages(call.args.value("size"), "size"));
    const MutexGuard guard(call.console.vm().lock);
    return call.console.vm().swap.resize(pages);
}

Result<> compact(const Call& call)
{
    Vm& vm = call.console.vm();
    const u64 node = TRY(call.args.number("node"));
    if (call.args.has("node") && !vm.pages.layout().has_node(node))
        return Error(Cause::NotFound, "there is no node {}", node);

    const MutexGuard guard(vm.lock);
    Pages migrated = 0;
    for (Zone* zone : vm.pages.zones()) {
        if (!call.args.has("node") || zone->node().value == node)
            migrated += compact_fully_locked(vm, *zone);
    }
    call.reply.print("migrated={}\n", migrated);
    return {};
}

Result<> contig(const Call& call)
{
    Console& console = call.console;
    const Text name = call.args.word(0);
    const u64 pages = TRY(call.args.number("pages"));
    TRY(console.names().prepare(name));

    const auto [range, obstacle] = TRY(cma_alloc(console.vm(), Pages(pages), console.cpu()));
    if (range) {
        Page& first = console.pages().memmap()[range->start];
        console.names().bind(name, {&contiguous_holding, &first, pages});
        call.reply.print("{} pfn={} pages={}\n", name, range->start, pages);
    } else if (obstacle) {
        call.reply.print("{} failed - pfn {} {}\n", name, obstacle->pfn, obstacle->kind);
    } else {
        call.reply.print("{} failed - no CMA area is that large\n", name);
    }
    return {};
}

Result<> offline(const Call& call)
{
    const u64 section = TRY(call.args.number("section"));
    if (const auto obstacle = TRY(offline_section(call.console.vm(), section, call.console.cpu())))
        call.reply.print("section {} failed - pfn {} {}\n", section, obstacle->pfn, obstacle->kind);
    else
        call.reply.print("section {} offline\n", section);
    return {};
}

Result<> online(const Call& call)
{
    const u64 section = TRY(call.args.number("section"));
    const Zone& zone = *TRY(online_section(call.console.vm(), section));
    call.reply.print("section {} online node={} zone={}\n", section, zone.node(), zone.type());
    return {};
}

constexpr Command commands[] = {
    {"swap", "size=SIZE", "set the size of swap; there is none at first", swap},
    {"compact", "[node=N]", "compact every zone, or those of one node", compact},
    {"contig", "NAME pages=N", "take contiguous pages from a CMA area", contig},
    {"offline", "section=N", "empty a section of memory, and unplug it", offline},
    {"online", "section=N", "plug a section in", online},
};

} // namespace

constinit const CommandGroup pressure_commands{"Making room", commands};

} // namespace smm
