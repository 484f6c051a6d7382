// SPDX-License-Identifier: GPL-2.0
#include "cli/mirror/question.hpp"

#include "console/requests.hpp"

namespace smm::cli {
namespace {

// Each block costs a descriptor, so counting a huge machine's would fill a small one.
constexpr Pages most_pages_counted = to_pages(64 * gib);

struct Tally {
    std::array<Pages, max_zones> by_zone{};
    Pages blocks = 0;
    bool ran_out = false;
};

Tally allocate_all(PageAllocator& pages, const Request& request)
{
    Tally tally;
    while (!tally.ran_out && tally.blocks * request.order.pages() < most_pages_counted) {
        const Page* page = pages.alloc(request);
        tally.ran_out = page == nullptr;
        if (page != nullptr) {
            ++tally.by_zone[page->zone().value];
            ++tally.blocks;
        }
    }
    return tally;
}

} // namespace

void answer_question(Console& console, Request request, Writer& out)
{
    out.print("order={} gfp=", request.order);
    print_gfp(out, request.gfp);

    // None of these changes which blocks it may have.
    request.gfp = request.gfp.without(GfpFlag::Zero | GfpFlag::NoFail) | GfpFlag::NoWarn;
    const Tally tally = allocate_all(console.pages(), request);
    if (tally.blocks == 0)
        out.write(": no\n");
    else
        out.print(": yes, {}{} in a row\n", tally.ran_out ? "" : "at least ", tally.blocks);
    for (const Zone* zone : console.pages().zones()) {
        if (const Pages blocks = tally.by_zone[zone->id().value]; blocks > 0)
            out.print("  {} from node {} {}\n", blocks, zone->node(), zone->type());
    }
    if (!tally.ran_out)
        return;

    const Arguments none;
    reply_failed({console, none, out}, tally.blocks == 0 ? "  it" : "  the next", request);
    if (request.gfp.has(GfpFlag::DirectReclaim))
        out.write("  this request may reclaim and compact, so the real machine could do better\n");
}

} // namespace smm::cli
