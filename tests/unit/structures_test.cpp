// SPDX-License-Identifier: GPL-2.0
// Random uses of the memory models, kmap and the page lock, misuse included.
#include <random>
#include <vector>

#include "support.hpp"

namespace smm::test {
namespace {

class Dice {
public:
    explicit Dice(unsigned seed) : random_(seed) {}

    unsigned below(unsigned limit) { return unsigned(random_() % limit); }

    // Replaces each `#` with a digit below `limit`.
    std::string fill_in(std::string text, unsigned limit)
    {
        for (char& letter : text)
            letter = letter == '#' ? char('0' + below(limit)) : letter;
        return text;
    }

private:
    std::mt19937 random_;
};

// Only a hole of one block of max_order keeps the nodes apart; nothing is aligned.
std::string random_ranges(Dice& dice)
{
    const auto range = [&](const std::string& command) {
        return command + " size=" + std::to_string(4 * (1 + dice.below(100))) + "K\n";
    };
    std::string text;
    for (unsigned node = 0, nodes = 1 + dice.below(4); node < nodes; ++node) {
        text += "node " + std::to_string(node) + "\n";
        for (unsigned zones = 1 + dice.below(3); zones > 0; --zones) {
            text += range(dice.below(2) == 0 ? "hole" : "reserved");
            text += range("zone Normal");
        }
        text += "hole size=64K\n";
    }
    return text + "boot\n";
}

TEST(MemoryModels, ChangeWhatDescriptorsCostAndNoAnswer)
{
    // On the smallest machines `a` does not fit, and the `thin` is an error.
    const auto work = [](Shadow& shadow) {
        const std::string answers = shadow.ask(
            "fill k count=9\n anon a pages=40 gfp=__GFP_MOVABLE|__GFP_MEMALLOC\n thin a");
        return answers + shadow.ask("drain\n show buddyinfo\n show zoneinfo\n check");
    };
    for (unsigned seed = 0; seed < 40; ++seed) {
        Dice dice(seed);
        const std::string ranges = random_ranges(dice);
        SCOPED_TRACE(ranges);
        Shadow flat("machine max_order=4 memmap=flat\n" + ranges);
        const std::string answers = work(flat);
        ASSERT_TRUE(answers.ends_with("\nok\n")) << answers;

        size_t most = flat.pages().memmap().descriptors().size();
        for (const std::string model : {"memmap=discontiguous\n", "section=64K\n"}) {
            std::string description = "machine max_order=4 " + model;
            Shadow shadow(description.append(ranges));
            EXPECT_EQ(work(shadow), answers);
            EXPECT_EQ(shadow.ask("check"), "ok\n");
            const size_t descriptors = shadow.pages().memmap().descriptors().size();
            EXPECT_LE(descriptors, std::exchange(most, descriptors));
        }
    }
}

// Says all that was replied. A command that waited for a task's page would never return.
std::string play(Shadow& shadow, unsigned seed, const std::vector<std::string>& commands)
{
    Dice dice(seed);
    std::string replies;
    for (unsigned step = 0; step < 300; ++step) {
        const std::string command = dice.fill_in(commands[dice.below(commands.size())], 4);
        replies += shadow.ask(command);
        EXPECT_EQ(shadow.ask("check"), "ok\n") << "seed " << seed << ", after " << command;
    }
    return replies;
}

TEST(PageLockTasks, NoCommandWaitsForThemOrTakesTheirPages)
{
    const std::vector<std::string> commands{
        "lock t# f#",
        "lock u# f# index=#",
        "lock v# f# index=#4",
        "unlock t#",
        "unlock u#",
        "free v#",
        "file f# pages=40 dirty=#0",
        "file f# pages=40 process=p#",
        "touch f#",
        "dirty f# from=#",
        "mlock f#\n munlock f#",
        "pin f#\n unpin f#",
        "thin f#",
        "free f#",
        "kill p#",
        "anon big pages=#99\n free big",
        "alloc block order=#\n free block",
        "contig range pages=#9\n free range",
        "offline section=#",
        "online section=#",
        "compact",
        "sync",
        "set drop_caches=1",
        "set lru_gen=#",
    };
    std::string replies;
    for (unsigned seed = 0; seed < 6; ++seed) {
        Shadow shadow("machine max_order=5 section=512K\n zone Normal size=768K\n cma size=256K\n"
                      "zone Movable size=1M\n boot");
        replies += play(shadow, seed, commands);
    }
    for (const Text seen : {" waits pfn=", " woke=", "is locked\n", "would wait for ever"})
        EXPECT_TRUE(contains(replies, seen));
}

TEST(Kmap, NoPageIsFreedWhileItsSlotHasUsers)
{
    Shadow shadow("machine kmap_slots=3\n zone Normal size=4M\n zone HighMem size=4M\n boot");
    const std::string replies = play(shadow, 0,
                                     {"alloc b# order=2 gfp=GFP_HIGHUSER", "kmap m# b# index=#",
                                      "kmap n# b#", "kunmap m#", "free n#", "free b#"});
    for (const Text seen : {"after a flush", "every slot is in use", "is still mapped"})
        EXPECT_TRUE(contains(replies, seen));
}

} // namespace
} // namespace smm::test
