// SPDX-License-Identifier: GPL-2.0
// Traces: reading them, and playing them. The fixtures are from our own guest.
#include <filesystem>

#include "cli/input.hpp"
#include "support.hpp"
#include "tools/replay/player.hpp"
#include "tools/replay/results.hpp"
#include "tools/replay/slab_pages.hpp"
#include "tools/text/writers.hpp"

namespace smm::test {
namespace {

using tools::TextLines;
using tools::TraceEvent;
using tools::TraceFacts;
using tools::TraceReader;
using namespace std::string_literals;

struct Replay : Shadow {
    explicit Replay(Text setup = {}) : Shadow(setup), player(machine()) {}

    const tools::Score& play(TextLines&& lines)
    {
        TraceReader reader(lines);
        tools::SlabPageFilter filter([&](const TraceEvent& event) { player.play(event); });
        while (const std::optional<TraceEvent> event = reader.next())
            filter.take(*event);
        filter.finish();
        facts = reader.facts();
        slab_blocks = filter.blocks_removed();
        EXPECT_EQ(ask("check"), "ok\n");
        return player.score();
    }

    const tools::Score& play(Text text) { return play(TextLines(text)); }

    Pages in_use() const
    {
        return pages().sum([](const Zone& zone) {
            return zone.managed() - zone.free_pages() - zone.pages_on_pcps();
        });
    }

    tools::Player player;
    TraceFacts facts;
    u64 slab_blocks = 0;
};

std::string alloc(u64 pfn, unsigned order, Text gfp = "GFP_KERNEL")
{
    return tools::formatted("a-1 [000] 1.0: mm_page_alloc: page=1 pfn={} order={} gfp_flags={}\n",
                            pfn, order, gfp);
}

std::string free(u64 pfn, unsigned order)
{
    return tools::formatted("a-1 [001] 1.0: mm_page_free: page=1 pfn=0x{:x} order={}\n", pfn,
                            order);
}

std::string object(Text event, Text pointer, u64 size)
{
    return tools::formatted("a-1 [000] 1.0: {}: call_site=f+0x1/0x2 [m] ptr={} bytes_req={} "
                            "bytes_alloc={} gfp_flags=GFP_KERNEL\n",
                            event, pointer, size, size);
}

TEST(Replay, EveryFormatGivesTheSameEvent)
{
    constexpr const char* fields = "page=0xff pfn=0x1a order=2 migratetype=0 gfp_flags=";
    for (const std::string& line : {
             "  tar-91  [003] d..1.  4.5: mm_page_alloc: "s + fields + "GFP_KERNEL|__GFP_COMP",
             " a [1] b-91 (  91) [003] ....  4.5: mm_page_alloc: "s + fields +
                 "GFP_KERNEL|GFP_COMP",
             "kworker/u4:1-91 [003]  4.5: mm_page_alloc:   "s + fields +
                 "GFP_KERNEL|__GFP_COMP|0x8000000",
             "Web Content  91 [003]  4.5:  kmem:mm_page_alloc: "s + fields + "0x40cc0",
             "  tar-91   3d..1.  4.5: mm_page_alloc: "s + fields + "GFP_KERNEL|__GFP_COLD|GFP_COMP",
             "tar-91 [003] 4.5: mm_page_alloc: [FAILED TO PARSE] pfn=26 order=2 gfp_flags=265408"s,
         }) {
        TextLines lines(line);
        TraceReader reader(lines);
        const TraceEvent event = reader.next().value_or(TraceEvent());
        EXPECT_TRUE(event.cpu == 3 && event.second == 4U && event.address == 26 &&
                    event.order == Order{2} && event.gfp == (gfp_kernel | GfpFlag::Comp))
            << line;
        EXPECT_TRUE(reader.facts().unknown_flags.empty()) << line;
    }
}

// The counts are grep's.
TEST(Replay, PlaysWhatEachToolPrinted)
{
    for (const auto& [name, events] :
         {std::pair("tracefs", 1544U), {"trace-cmd-report", 1468U}, {"perf-script", 1422U}}) {
        cli::Input input("tests/fixtures/traces/"s + name + ".txt.gz");
        Replay replay;
        const tools::Score& score = replay.play(input.lines());
        EXPECT_EQ(replay.facts.events, events) << name;
        EXPECT_EQ(replay.facts.cpus, 2U) << name;
        EXPECT_EQ(replay.facts.unreadable + replay.facts.unknown_flags.size(), 0U) << name;
        EXPECT_EQ(score.page_failures + score.object_failures, 0) << name;
    }
}

TEST(Replay, CountsWhatItCannotFollow)
{
    Replay replay;
    const tools::Score& score =
        replay.play("# entries-in-buffer/entries-written: 10/11   #P:2\nCPU:1 [LOST 20 EVENTS]\n"
                    "CPU:0 [300 EVENTS DROPPED]\nCPU:1 [LOST EVENTS]\nCPU:1 [EVENTS DROPPED]\n"
                    "a 1 [000] 1.0: PERF_RECORD_LOST lost 4000\n"
                    "a-1 [000] 1.0: kfree: call_site=f ptr=(____ptrval____)\n"
                    "a-1 [000] 1.0: kfree: call_site=f ptr=   (null)\na-1 [005] 1.0: kfree: "
                    "call_site=f ptr=ab\n"
                    "a-1 [000] 1.0: mm_page_free_batched: page=1 pfn=0x8 order=0\n" +
                    free(8, 0) + alloc(16, 1) + alloc(16, 0) + alloc(0, 3) + alloc(4096, 11));
    EXPECT_EQ(replay.facts.lost, 4321U);
    EXPECT_EQ(replay.facts.uncounted_gaps, 2U);
    EXPECT_TRUE(contains(replay.facts.first_unreadable, "text:7: the kernel hid this pointer"));
    for (const i64 count :
         {score.unknown_page_frees, score.unknown_object_frees, score.missed_frees,
          score.failed_in_trace, score.too_large, score.folded})
        EXPECT_EQ(count, 1);
}

TEST(Replay, FollowsABlockThatIsFreedInPieces)
{
    Replay replay;
    replay.play(alloc(64, 3) + free(69, 0) + free(64, 1));
    EXPECT_EQ(replay.in_use(), 5);
    EXPECT_EQ(replay.play(free(66, 1) + free(68, 2)).unknown_page_frees, 0);
    EXPECT_EQ(replay.in_use(), 0);
}

TEST(Replay, CountsSlabMemoryOnce)
{
    const std::string slab = "GFP_KERNEL|__GFP_NOWARN|__GFP_NORETRY|__GFP_COMP";
    const std::string objects[] = {object("kmalloc", "a0", 8),
                                   object("kmem_cache_alloc", "b0", 192),
                                   object("kmalloc", "c0", 16384)};
    Replay objects_only;
    objects_only.play(objects[0] + objects[1] + objects[2]);

    Replay both;
    const tools::Score& score =
        both.play(objects[0] + alloc(8, 0, slab + "|__GFP_RECLAIMABLE") + objects[1] +
                  alloc(16, 2, "GFP_KERNEL|__GFP_COMP") + objects[2] + free(8, 0));
    EXPECT_EQ(both.in_use(), objects_only.in_use());
    EXPECT_EQ(both.slab_blocks, 2U);
    EXPECT_EQ(score.page_requests + score.unknown_page_frees, 0);
    EXPECT_TRUE(contains(both.ask("show slabinfo"), "trace-rcl-192"));

    // The same flags with no object after them are somebody else's.
    Replay pages;
    EXPECT_EQ(pages.play(objects[0] + alloc(8, 3, slab) + free(8, 3)).page_requests, 1);
    EXPECT_EQ(pages.player.score().unknown_page_frees, 0);
}

constexpr Text first_try = "GFP_KERNEL|__GFP_NOWARN|__GFP_NORETRY|__GFP_COMP";
constexpr Text compound = "GFP_KERNEL|__GFP_COMP";
constexpr Text reclaimable_try =
    "GFP_KERNEL|__GFP_NOWARN|__GFP_NORETRY|__GFP_COMP|__GFP_RECLAIMABLE";

// How many page requests were left out as SLUB's, and how many were played.
std::pair<u64, i64> sorted(const std::string& trace)
{
    Replay replay;
    const i64 played = replay.play(object("kmalloc", "f0", 8) + trace).page_requests;
    return {replay.slab_blocks, played};
}

std::string run_of(u64 count, unsigned order, Text gfp)
{
    std::string trace;
    for (u64 index = 1; index <= count; ++index)
        trace += alloc(index << order, order, gfp);
    return trace;
}

std::string named(Text pointer, Text name, u64 size = 192)
{
    return object("kmem_cache_alloc", std::string(pointer) + " name=" + std::string(name), size);
}

std::string kfree(Text pointer_and_name)
{
    return tools::formatted("a-1 [000] 1.0: kmem_cache_free: call_site=g ptr={}\n",
                            pointer_and_name);
}

// -1 if there is no such cache.
i64 objects_in(const Replay& replay, Text name)
{
    SlabCache* const cache = replay.machine().slabs().find(name);
    return cache != nullptr ? cache->usage().live() : -1;
}

TEST(Replay, KnowsTheRetryAtTheLeastOrder)
{
    const std::string failed =
        alloc(0, 3, "__GFP_IO|__GFP_FS|__GFP_NOWARN|__GFP_NORETRY|__GFP_COMP");
    const std::string small = object("kmem_cache_alloc", "b0", 192);
    EXPECT_EQ(sorted(failed + alloc(8, 0, compound) + small), std::pair(2UL, 0L));
    EXPECT_EQ(sorted(failed + kfree("f0") + alloc(8, 0, compound) + small), std::pair(2UL, 0L));
    EXPECT_EQ(sorted(failed + alloc(0, 0, compound) + object("kmem_cache_alloc", "0", 192)),
              std::pair(2UL, 0L));

    // A page table, and the network's own fallback to a single page.
    EXPECT_EQ(sorted(alloc(8, 0, compound) + small), std::pair(0UL, 1L));
    EXPECT_EQ(sorted(failed + alloc(8, 0) + small), std::pair(0UL, 2L));
}

TEST(Replay, KnowsAllTheSlabsOfASheaf)
{
    const std::string small = object("kmem_cache_alloc", "b0", 192);
    EXPECT_EQ(sorted(run_of(3, 0, first_try) + small), std::pair(3UL, 0L));
    EXPECT_EQ(sorted(run_of(2, 0, first_try) + kfree("f0") + alloc(9, 0, first_try) + small),
              std::pair(3UL, 0L));
    EXPECT_EQ(sorted(run_of(12, 0, first_try) + object("kmalloc", "b0", 4096)),
              std::pair(12UL, 0L));

    // No sheaf needs this much.
    EXPECT_EQ(sorted(run_of(200, 3, first_try) + small), std::pair(2UL, 198L));
}

TEST(Replay, KnowsSlabsOnHostsWithLargerPages)
{
    for (const u64 host_page : {4 * kib, 16 * kib, 64 * kib}) {
        EXPECT_EQ(sorted(alloc(8, 2, compound) + object("kmalloc", "b0", 4 * host_page)),
                  std::pair(1UL, 0L));
        EXPECT_EQ(sorted(alloc(8, 1, first_try) + object("kmalloc", "b0", 2 * host_page)),
                  std::pair(1UL, 0L));
    }
    EXPECT_EQ(
        sorted(alloc(8, 2, compound) + alloc(16, 4, compound) + object("kmalloc", "b0", 65536)),
        std::pair(1UL, 1L));
    EXPECT_EQ(sorted(alloc(8, 2, compound) + object("kmalloc", "b0", 8192)), std::pair(0UL, 1L));
}

TEST(Replay, ATraceMayStartWithASlab)
{
    Replay replay;
    EXPECT_EQ(replay.play(alloc(8, 0, first_try) + object("kmalloc", "a0", 8)).page_requests, 0);
    EXPECT_EQ(replay.slab_blocks, 1U);
}

TEST(Replay, ANamedCacheKeepsItsObjectsWhenItProvesReclaimable)
{
    Replay replay;
    replay.play(named("a0", "dentry") + named("b0", "cred") + alloc(8, 0, reclaimable_try) +
                object("kmalloc", "c0", 256) + named("d0", "dentry") + named("e0", "cred"));
    EXPECT_EQ(objects_in(replay, "dentry"), 2);
    EXPECT_EQ(objects_in(replay, "cred"), 2);
    const SlabAllocator& slabs = replay.machine().slabs();
    EXPECT_TRUE(slabs.find("dentry")->flags().has(SlabFlag::ReclaimAccount));
    EXPECT_FALSE(slabs.find("cred")->flags().has(SlabFlag::ReclaimAccount));
    EXPECT_EQ(replay.play(kfree("a0")).unknown_object_frees, 0);
    EXPECT_EQ(objects_in(replay, "dentry"), 1);
}

TEST(Replay, AFreeNamesTheCacheOfItsCallSite)
{
    Replay replay;
    replay.play(object("kmem_cache_alloc", "a0", 192) + kfree("a0 name=filp") +
                object("kmem_cache_alloc", "b0", 192) + object("kmem_cache_alloc", "c0", 64));
    EXPECT_EQ(objects_in(replay, "filp"), 1);
    EXPECT_EQ(objects_in(replay, "trace-64"), 1);
}

TEST(Replay, ACacheWhoseNameIsRefusedGoesBySize)
{
    Replay replay;
    replay.play(named("a0", "kmalloc-8") + named("b0", std::string(100, 'x')) +
                named("c0", "twice", 64) + named("d0", "twice"));
    EXPECT_EQ(objects_in(replay, "trace-192"), 3);
    EXPECT_EQ(objects_in(replay, "twice"), 1);
}

TEST(Replay, CountsSlabMemoryOnceInTheSharedTraces)
{
    const std::string folder = "../shared/reports/constructed/";
    if (!std::filesystem::exists(folder))
        GTEST_SKIP() << folder << " is absent";
    for (const auto& [name, blocks, cache, objects] : {std::tuple("fallback", 2U, "trace-192", 2),
                                                       {"sheaf", 3U, "dentry", 2},
                                                       {"16k", 1U, "trace-192", 1}}) {
        cli::Input input(folder + name + ".trace");
        Replay replay;
        EXPECT_EQ(replay.play(input.lines()).page_requests, 0) << name;
        EXPECT_EQ(replay.slab_blocks, blocks) << name;
        EXPECT_EQ(objects_in(replay, cache), objects) << name;
    }
}

TEST(Replay, ComparesTwoSettings)
{
    std::string trace;
    for (u64 pfn = 1; pfn <= 1000; ++pfn)
        trace += alloc(pfn * 16, 4, "GFP_NOWAIT");
    const std::string machine =
        "machine\nzone Normal size=64M\nboot\nset watermark_boost_factor=0\n";
    Replay first(machine + "set min_free_kbytes=128");
    Replay second(machine + "set min_free_kbytes=32768");
    EXPECT_EQ(first.play(trace).page_failures, 0);
    EXPECT_EQ(second.play(trace).page_failures, 488); // 512 blocks lie above min

    tools::StringWriter out;
    tools::print_scores(out, std::array<const tools::Player*, 2>{&first.player, &second.player});
    EXPECT_TRUE(contains_words(out.text, "page failures 0 488 +488 of order 4 0 488 +488"));
    EXPECT_TRUE(contains_words(out.text, "fallbacks that claimed 16 8 -8")) << out.text;
}

} // namespace
} // namespace smm::test
