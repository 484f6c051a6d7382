// SPDX-License-Identifier: GPL-2.0
#include "tools/replay/results.hpp"

#include "core/page/fragmentation.hpp"
#include "tools/text/writers.hpp"

namespace smm::tools {
namespace {

using Players = std::span<const Player* const>;

FreeBlocks free_blocks_of(const Player& player)
{
    FreeBlocks blocks;
    for (const Zone* zone : player.machine().pages().zones()) {
        for (Order order; order <= order_limit; order = order.above())
            blocks[order] += zone->areas().blocks(order);
    }
    return blocks;
}

Pages unmovable_pageblocks(const Player& player)
{
    const Memmap& memmap = player.machine().pages().memmap();
    const std::span<Page> pages = memmap.descriptors();
    Pages count = 0;
    for (size_t index = 0; index < pages.size();
         index += memmap.geometry().pageblock_order.pages()) {
        const MigrateType type = memmap.type_of(pages[index]);
        count += type == MigrateType::Unmovable || type == MigrateType::Reclaimable ? 1 : 0;
    }
    return count;
}

std::string as_count(i64 value)
{
    return formatted("{}", value);
}

std::string as_thousandths(i64 value)
{
    return formatted("{}.{:03}", value / 1000, value % 1000);
}

class Table {
public:
    Table(Writer& out, Players players) : out_(out), players_(players)
    {
        if (players.size() == 2)
            out.print("{:<32}{:12}{:12}{:12}\n", "", "first", "versus", "difference");
    }

    void row(Text name, const std::function<i64(const Player&)>& figure,
             std::string (*spell)(i64) = as_count)
    {
        out_.print("{:<32}", name);
        for (const Player* player : players_)
            out_.print("{:12}", Text(spell(figure(*player))));
        if (const i64 change = figure(*players_.back()) - figure(*players_.front()); change != 0)
            out_.print("{:12}", Text((change > 0 ? "+" : "-") + spell(std::abs(change))));
        out_.write("\n");
    }

    void row(Text name, i64 Score::*figure)
    {
        row(name, [figure](const Player& player) { return player.score().*figure; });
    }

private:
    Writer& out_;
    Players players_;
};

void print_failures(Table& table, Players players)
{
    table.row("page requests", &Score::page_requests);
    table.row("page failures", &Score::page_failures);
    for (size_t order = 0; order < order_count; ++order) {
        const auto failures = [order](const Player& player) {
            return player.score().failures_by_order[order];
        };
        if (failures(*players.front()) + failures(*players.back()) > 0)
            table.row(formatted("  of order {}", order), failures);
    }
    table.row("object requests", &Score::object_requests);
    table.row("object failures", &Score::object_failures);
    if (players.front()->score().too_large + players.back()->score().too_large > 0)
        table.row("skipped, above max_order", &Score::too_large);
}

void print_fragmentation(Table& table, Order pageblock)
{
    table.row("free pages at the lowest", &Score::least_free);
    table.row("free pages at the end", [](const Player& player) { return player.free_now(); });
    table.row("pageblocks of the kernel's", unmovable_pageblocks);
    for (const Order order : std::set{costly_order, pageblock}) {
        table.row(
            formatted("unusable index, order {}", order),
            [order](const Player& player) { return free_blocks_of(player).unusable_index(order); },
            as_thousandths);
    }
}

} // namespace

void print_trace_facts(Writer& out, const TraceFacts& facts, u64 slab_blocks, const Score& score)
{
    out.print("events={} lost={} unreadable={} failed_in_trace={} slab_blocks={}\n", facts.events,
              facts.lost, facts.unreadable, score.failed_in_trace, slab_blocks);
    out.print("unknown_page_frees={} unknown_object_frees={} missed_frees={}\n",
              score.unknown_page_frees, score.unknown_object_frees, score.missed_frees);
    if (facts.uncounted_gaps > 0)
        out.print("note: losses whose size the trace does not give: {}\n", facts.uncounted_gaps);
    if (facts.unreadable > 0)
        out.print("note: the first unreadable event is at {}\n", Text(facts.first_unreadable));
    for (const std::string& flag : facts.unknown_flags)
        out.print("note: the gfp flag {} is unknown, and was left out\n", Text(flag));
    if (score.folded > 0)
        out.print("note: {} events came from CPUs that the machine lacks, and ran on others\n",
                  score.folded);
}

void print_scores(Writer& out, Players players)
{
    Table table(out, players);
    print_failures(table, players);
    table.row("fallbacks that claimed", &Score::claims);
    table.row("fallbacks that stole", &Score::steals);
    table.row("watermark boosts", &Score::boosts);
    print_fragmentation(table, players.front()->machine().pages().geometry().pageblock_order);
}

} // namespace smm::tools
