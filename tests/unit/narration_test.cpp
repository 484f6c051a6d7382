// SPDX-License-Identifier: GPL-2.0
#include "support.hpp"

namespace smm::test {
namespace {

constexpr Text small_machine = "machine\n zone Normal size=4M\n boot\n narrate on";

size_t occurrences(Text text, Text part)
{
    size_t count = 0;
    for (size_t at = text.find(part); at != Text::npos; at = text.find(part, at + 1))
        ++count;
    return count;
}

TEST(Narration, TellsTheSumAndEachSplitAndMerge)
{
    Shadow shadow(small_machine);
    const std::string alloc = shadow.ask("alloc a order=7");
    EXPECT_TRUE(contains(alloc, "free 1024 - 127 rounding = 897 > low 80, it passes"));
    EXPECT_TRUE(contains(alloc, "split order 8: keep pfn 0-127, and list pfn 128-255"));
    EXPECT_EQ(occurrences(alloc, "[expand]"), 3);
    EXPECT_TRUE(alloc.ends_with("\na pfn=0 order=7 node=0 zone=Normal\n"));
    EXPECT_EQ(occurrences(shadow.ask("free a"), "merge to order"), 3);
}

TEST(Narration, TellsARefillFromAHit)
{
    Shadow shadow("narrate on");
    EXPECT_TRUE(contains(shadow.ask("alloc a"), "refill it with 15 blocks  [rmqueue_bulk]"));
    EXPECT_TRUE(contains(shadow.ask("alloc b"), "per-CPU hit"));
}

TEST(Narration, FollowsTheSlowPathToAKillWithKswapdBetweenFaults)
{
    Shadow shadow("machine\n zone Normal size=4M\n boot\n anon big pages=700\n narrate on");
    const std::string story = shadow.ask("anon small pages=400");
    size_t at = 0;
    for (const Text step : {"[wakeup_kswapd]", "[balance_pgdat]", "[__alloc_pages_direct_reclaim]",
                            "badness 700", "kill big", "\nsmall pages=400\n"}) {
        at = story.find(step, at);
        ASSERT_NE(at, Text::npos) << step << " is missing, or out of order, in\n" << story;
    }
}

TEST(Narration, TellsOfKswapdAfterTheReplyThatWokeIt)
{
    Shadow shadow("machine\n zone Normal size=4M\n boot\n file cache pages=900\n narrate on");
    const std::string story = shadow.ask("alloc a order=6 gfp=GFP_NOWAIT");
    const size_t reply = story.find("\na ");
    ASSERT_NE(reply, Text::npos) << story;
    EXPECT_LT(story.find("[wakeup_kswapd]"), reply) << story;
    EXPECT_NE(story.find("[balance_pgdat]", reply), Text::npos) << story;
}

TEST(Narration, CountsTheRequestsThatItLeavesOut)
{
    Shadow shadow(small_machine);
    shadow.ask("alloc first order=4");
    const std::string abridged = shadow.ask("fill a order=4 count=10");
    EXPECT_EQ(occurrences(abridged, "asks for"), 4);
    EXPECT_TRUE(contains(abridged, "... 6 more requests"));
    EXPECT_EQ(occurrences(shadow.ask("narrate all\n fill b order=4 count=10"), "asks for"), 10);
}

TEST(Narration, CoversSlabsAndAreasAndOutlivesABoot)
{
    Shadow shadow("narrate on\n machine\n zone Normal size=16M\n boot");
    EXPECT_TRUE(contains(shadow.ask("kmalloc k size=100"), "cuts pfn 0 into 32 objects"));
    EXPECT_TRUE(contains(shadow.ask("kmalloc l size=100"), "no lock is taken"));
    EXPECT_TRUE(contains(shadow.ask("vmalloc v size=8K"), "its 2 pages are mapped"));
}

TEST(Narration, IsNoPartOfTheReply)
{
    Shadow shadow(small_machine);
    EXPECT_EQ(shadow.run("alloc a order=7 => split").outcome, Outcome::Mismatch);
    EXPECT_EQ(shadow.ask("narrate off\n free a"), "");
}

} // namespace
} // namespace smm::test
