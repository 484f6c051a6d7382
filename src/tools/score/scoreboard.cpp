// SPDX-License-Identifier: GPL-2.0
#include "tools/score/scoreboard.hpp"

#include "tools/text/json.hpp"
#include "tools/text/writers.hpp"

namespace smm::tools {

void print_table(Writer& out, const Contest& contest)
{
    constexpr Text row = "{:<10} {:12} {:8} {:14} {:6} {:9} {:10} {:6}\n";
    out.print("{}: {}\n", Text(contest.workload), contest.summary);
    out.print(row, "policy", "huge blocks", "copies", "failures", "mixed", "migrated", "reclaimed",
              "ms");
    for (const Marks& marks : contest.marks) {
        const Census& census = marks.census;
        out.print(row, marks.policy, Text(formatted("{} of {}", census.empty, census.possible)),
                  census.copies,
                  Text(formatted("{} of {}", marks.large_failures, marks.large_requests)),
                  census.mixed, marks.migrated, marks.reclaimed, marks.microseconds / 1000);
    }
}

void draw_fragmentation(Writer& out, const Contest& contest)
{
    static constexpr std::array bars{"▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"};
    out.write("free memory that is not in huge blocks, over time (▁ none, █ all)\n");
    for (const Marks& marks : contest.marks) {
        out.print("{:<10} ", marks.policy);
        for (const i64 percent : marks.fragmentation)
            out.write(bars[size_t(percent) * bars.size() / 101]);
        out.print(" {}%\n", marks.fragmentation.empty() ? 0 : marks.fragmentation.back());
    }
}

void print_json(Writer& out, std::span<const Contest> contests)
{
    Json rows = Json::array();
    for (const Contest& contest : contests) {
        for (const Marks& marks : contest.marks)
            rows.push_back({{"workload", contest.workload},
                            {"policy", marks.policy},
                            {"huge_blocks", marks.census.empty},
                            {"huge_blocks_possible", marks.census.possible},
                            {"copies", marks.census.copies},
                            {"high_order_requests", marks.large_requests},
                            {"high_order_failures", marks.large_failures},
                            {"mixed_pageblocks", marks.census.mixed},
                            {"migrated", marks.migrated},
                            {"reclaimed", marks.reclaimed},
                            {"milliseconds", marks.microseconds / 1000},
                            {"fragmentation_percent", marks.fragmentation}});
    }
    out.print("{}\n", Text(to_text(rows)));
}

} // namespace smm::tools
