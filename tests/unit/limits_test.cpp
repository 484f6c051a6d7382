// SPDX-License-Identifier: GPL-2.0
// The table of limits in docs/reference/commands.md.
#include "support.hpp"

namespace smm::test {
namespace {

// `line` so many times, with each @ as the line's number.
std::string repeated(Text line, int times)
{
    std::string lines;
    for (int number = 0; number < times; ++number) {
        for (const char letter : line)
            lines += letter == '@' ? std::to_string(number) : std::string(1, letter);
        lines += '\n';
    }
    return lines;
}

void expect_limit(const std::string& within, Text past, Text complaint)
{
    Shadow shadow(within);
    const Transcript transcript = shadow.run(past);
    EXPECT_EQ(transcript.outcome, Outcome::Failed) << past;
    EXPECT_TRUE(contains(transcript.replies, complaint)) << past;
}

TEST(Limits, OfADescription)
{
    expect_limit("machine cpus=1024", "machine cpus=1025", "1 to 1024 CPUs");
    expect_limit("machine\n node 63", "node 64", "0 to 63");
    expect_limit("machine max_order=13", "machine max_order=14", "at most 13");
    expect_limit("machine\n zone Normal size=4T", "hole size=4K", "at most 4096G");
    expect_limit("machine\n" + repeated("zone Normal size=4K\n hole size=4K", 512),
                 "zone Normal size=4K", "at most 1024 zones, holes");
    expect_limit("machine section=4M\n zone Normal size=4T", "boot", "1048576 sections");
}

TEST(Limits, OfPagesAndObjects)
{
    expect_limit("alloc " + std::string(63, 'n'), "alloc " + std::string(64, 'n'), "at most 63");
    expect_limit("alloc a\n" + repeated("get a", 65534), "get a", "65535");
    expect_limit("", "objects g cache=kmalloc-8 count=4194305", "at most 4194304");
    expect_limit("", "dentries d count=16777217", "at most 16777216");
    expect_limit("kmalloc k size=8K\n poke k size=4096", "poke k size=4097", "at most 4096");
}

TEST(Limits, OfCaches)
{
    Shadow shadow("machine\n zone Normal size=4M\n boot");
    EXPECT_TRUE(contains(shadow.ask(repeated("cache c@ size=8 flags=SLAB_NO_MERGE", 8192)),
                         "error - a machine has at most 8191 caches"));
    EXPECT_EQ(shadow.ask("free c0\n check"), "ok\n");
}

TEST(Limits, OfMappingsAndProcesses)
{
    expect_limit("", "anon m pages=16777217", "1 to 16777216 pages");
    expect_limit("", "swap size=65G", "at most 64G");
    expect_limit("machine\n zone Normal size=4M\n boot\n" + repeated("file f@ pages=1", 65535),
                 "file last pages=1", "at most 65535 mappings");
    expect_limit(repeated("process p@ oom_score_adj=1", 65535), "anon m pages=1",
                 "at most 65535 processes");
    expect_limit("file f pages=1\n" + repeated("share f process=p@", 32), "share f process=last",
                 "at most 32 processes");
}

// The largest values that parse, and those that would wrap to something small.
TEST(Limits, NoHugeValueWraps)
{
    const Text values[] = {"0x100000000",        "0x100000001",        "0xfffffffffffff",
                           "0x10000000000000",   "0x8000000000000000", "0xffffffffffffffff",
                           "0x10000000000000001"};
    const Text lines[] = {
        "alloc x order=",
        "alloc x node=",
        "alloc x nodes=0-",
        "free pfn=",
        "cache x size=",
        "cache x size=8 align=",
        "kmalloc x size=",
        "krealloc k size=",
        "kvmalloc x size=",
        "vmalloc x size=",
        "vpage v offset=",
        "poke k offset=",
        "poke k offset=-",
        "poke k size=",
        "where at=",
        "anon x pages=",
        "file x pages=1 dirty=",
        "touch f from=",
        "touch f pages=",
        "contig x pages=",
        "offline section=",
        "online section=",
        "compact node=",
        "dentries x count=1 size=",
        "cpu ",
        "drain cpu=",
        "map pfn=",
        "process p oom_score_adj=",
        "machine cpus=",
        "machine max_order=",
        "shape DMA movable=",
    };
    Shadow shadow("kmalloc k size=8\n vmalloc v size=4K\n file f pages=2");
    for (const Text line : lines) {
        for (const Text value : values) {
            const std::string command = std::string(line) + std::string(value);
            const std::string reply = shadow.ask(command);
            EXPECT_TRUE(reply.starts_with("error - ") || reply.find(" failed") != Text::npos)
                << command << ": " << reply;
        }
    }
    EXPECT_TRUE(contains(shadow.ask("where pfn=0x100000000"), "pfn=4294967296 state=hole"));
    EXPECT_EQ(shadow.ask("check"), "ok\n");
}

} // namespace
} // namespace smm::test
