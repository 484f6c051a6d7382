// SPDX-License-Identifier: GPL-2.0
// Problems about making room: what is moved, what is evicted, and who is killed.
#include "tools/quiz/topic.hpp"

namespace smm::tools::quiz {
namespace {

constexpr Text mapping_names[] = {"a", "b", "c", "d", "e"};
constexpr Text resident_form = "resident=<pages>";

constexpr Text compaction_rule =
    R"(A pageblock is 16 pages here, which is order 4. Each small mapping fills one, from pfn 0 up, and
`top` fills the rest. `thin` frees every Nth page of a mapping. `compact`
moves each page that is not pinned into a gap near the top of the zone, where there is room for
all. buddyinfo counts the free blocks of orders 0 to 4, and `fill` takes all of order 4.)";

// `top` is pinned and has gaps to spare, so the scanners never meet before the work is done.
void set_compaction(Paper& paper, Dice& dice)
{
    constexpr u64 top_pages = 160;
    const u64 count = dice.between(3, 5);
    std::vector<Text> mappings(mapping_names, mapping_names + count);
    paper.run("machine max_order=4 pageblock_order=4");
    paper.run("zone Normal size={}K\nboot\nset min_free_kbytes=0", 4 * (16 * count + top_pages));
    for (const Text name : mappings)
        paper.run("anon {} pages=16", name);
    paper.run("anon top pages={} gfp=__GFP_MOVABLE|__GFP_MEMALLOC", top_pages);
    for (const Text name : mappings)
        paper.run("thin {} every={}", name, dice.one_of({2, 4, 8}));
    paper.run("thin top every=2\npin top");
    for (u64 pinned = dice.between(1, count - 2); pinned > 0; --pinned)
        paper.run("pin {}", dice.draw(mappings));
    paper.run("drain");
    paper.ask("Normal <order0> <order1> <order2> <order3> <order4>", "show buddyinfo");
    paper.ask("migrated=<pages>", "compact");
    paper.run("drain");
    paper.ask("Normal <order0> <order1> <order2> <order3> <order4>", "show buddyinfo");
    paper.ask("blocks=<number>", "fill huge order=4 gfp=__GFP_MOVABLE");
}

constexpr Text reclaim_rule =
    R"(`file` reads a file once, which puts its pages on the inactive_file list. `touch` reads its first
pages again, which moves those to the active_file list. The backup is larger than memory, so it
pushes out all older pages on the inactive list, and no active ones. Anonymous pages stay, since
there is no swap. Reading a page that is no longer resident, or in memory, counts as a fault.)";

void set_reclaim(Paper& paper, Dice& dice)
{
    paper.run("machine\nzone Normal size=8M\nboot");
    paper.run("anon heap pages={}", 10 * dice.between(10, 30));
    for (const Text name : std::span(mapping_names).first(3))
        paper.run("file {} pages={}", name, 10 * dice.between(15, 25));
    std::vector<Text> files(mapping_names, mapping_names + 3);
    paper.run("touch {}", dice.draw(files));
    const Text in_part = dice.draw(files);
    paper.run("touch {} pages={}", in_part, 10 * dice.between(2, 14));
    paper.ask("nr_active_file <pages>", "show vmstat");
    paper.run("file backup pages=4000");
    for (const Text name : {Text("heap"), mapping_names[0], mapping_names[1], mapping_names[2]})
        paper.ask(resident_form, "verify {}", name);
    paper.ask("faults=<number>", "touch {}", in_part);
}

constexpr Text oom_rule =
    R"(This machine has 4000 pages and no swap, and each request of `hog` needs exactly one kill. The
victim is the process with the highest score, or of equals the youngest. The score is its pages,
plus a thousandth of all memory for each point of oom_score_adj. One with -1000 is never killed.
Processes are numbered from 1, in the order in which they first appear.)";

// Any one victim has more pages than the hog then lacks.
void set_oom(Paper& paper, Dice& dice)
{
    constexpr Text victim = "Killed process <number> (<name>)";
    std::vector<Text> programs{"editor", "browser", "mail", "player"};
    paper.run("machine\nzone Normal size=16000K\nboot");
    u64 used = 0;
    for (const Text name : programs) {
        const u64 pages = 10 * dice.between(65, 90);
        paper.run("anon {} pages={}", name, pages);
        used += pages;
    }
    for (int adjusted = 0; adjusted < 3; ++adjusted) {
        const Text name = dice.draw(programs);
        const Text sign = dice.one_in(3) ? "-" : "";
        paper.run("process {} oom_score_adj={}{}", name, sign, 10 * dice.between(1, 8));
    }
    paper.run("process hog oom_score_adj=-1000");
    paper.ask(victim, "anon first pages={} process=hog", 4000 - used + 50);
    paper.ask(victim, "anon second pages=900 process=hog");
}

constexpr Text working_sets_rule =
    R"(The multi-generational LRU counts the reads of each page. `file` is the first, and each `touch`
one more. One read puts a page in tier 0, two in tier 1, three or four in tier 2, and five or
more in tier 3. The stream is as large as memory. It pushes out every older page, except those
of tier 3. Reading a page that is no longer resident, or in memory, counts as a fault.)";

void set_working_sets(Paper& paper, Dice& dice)
{
    const std::span files = std::span(mapping_names).first(3);
    paper.run("machine\nzone Normal size=8M\nboot\nset lru_gen=1");
    for (const Text name : files)
        paper.run("file {} pages={}", name, 10 * dice.between(10, 25));
    std::vector<u64> rereads{dice.between(0, 2), dice.between(2, 3), 4};
    std::vector<Text> reads;
    for (const Text name : files)
        reads.insert(reads.end(), static_cast<size_t>(dice.draw(rereads)), name);
    while (!reads.empty())
        paper.run("touch {}", dice.draw(reads));
    for (const Text name : files)
        paper.ask("tier <number>", "where {}", name);
    paper.run("file stream pages=2048");
    std::vector<Text> left(files.begin(), files.end());
    paper.ask(resident_form, "verify {}", dice.draw(left));
    paper.ask(resident_form, "verify {}", dice.draw(left));
    paper.ask("faults=<number>", "touch {}", dice.draw(left));
}

} // namespace

constinit const Topic compaction_topic{"compaction", "Fragmentation and compaction", 7,
                                       compaction_rule, set_compaction};
constinit const Topic reclaim_topic{"reclaim", "Reclaim", 8, reclaim_rule, set_reclaim};
constinit const Topic oom_topic{"oom", "The OOM killer", 8, oom_rule, set_oom};
constinit const Topic working_sets_topic{"working-sets", "Working sets and generations", 13,
                                         working_sets_rule, set_working_sets};

} // namespace smm::tools::quiz
