// SPDX-License-Identifier: GPL-2.0
#include "core/base/channel.hpp"
#include "core/base/list.hpp"
#include "support.hpp"
#include "tools/text/writers.hpp"

namespace smm::test {
namespace {

TEST(Text, PrintsNumbersNamesAndStrongTypes)
{
    EXPECT_EQ(tools::formatted("{} {} {} {}", -7, "a", Order{3}, ZoneType::Dma32), "-7 a 3 DMA32");
    EXPECT_EQ(tools::formatted("[{:4}][{:<4}][{:04}][{:2}]", 12, "ab", 12, 12345),
              "[  12][ab  ][0012][12345]");
    EXPECT_EQ(tools::formatted("{} {:x}", INT64_MIN, UINT64_MAX),
              "-9223372036854775808 ffffffffffffffff");
}

TEST(Text, AValueIsNeverAFormat)
{
    EXPECT_EQ(tools::formatted("{} {}", "{}%s", 1), "{}%s 1");
}

TEST(Text, FixedTextCutsWhatDoesNotFit)
{
    EXPECT_STREQ(FixedText<4>("abcdef").c_str(), "abcd");
}

TEST(Math, RoundsAsNamed)
{
    EXPECT_EQ(round_up(513, 512), 1024);
    EXPECT_EQ(round_up(512, 512), 512);
    EXPECT_EQ(round_down(1023, 512), 512);
    EXPECT_EQ(square_root(1024 * 1024 - 1), 1023U);
    EXPECT_EQ(square_root(UINT64_MAX), UINT32_MAX);
}

TEST(Flags, HasMeansAllAndAnyMeansOne)
{
    EXPECT_TRUE(gfp_nofs.any(gfp_kernel));
    EXPECT_FALSE(gfp_nofs.has(gfp_kernel));
    EXPECT_EQ(gfp_kernel.without(GfpFlag::Fs).bits(), gfp_nofs.bits());
}

TEST(List, KeepsItsOrderThroughRemovals)
{
    struct Item : ListLink {
        int number;
    };
    Item items[] = {{{}, 0}, {{}, 1}, {{}, 2}, {{}, 3}};
    List<Item> list;
    for (Item& item : std::span(items).first(3))
        list.push_back(item);
    list.push_front(items[3]);
    List<Item>::remove(items[1]);

    std::string order;
    for (const Item& item : list)
        order += std::to_string(item.number);
    EXPECT_EQ(order, "302");
    EXPECT_EQ(list.pop_back().number, 2);
    EXPECT_EQ(list.pop_front().number, 3);
    EXPECT_EQ(list.pop_front().number, 0);
    EXPECT_TRUE(list.empty());
}

// A leak or a second destruction here is for ASan to find.
TEST(Vector, MovesOwnersAsItGrowsAndShrinks)
{
    Vector<Owned<int>> numbers;
    for (int number = 0; number < 100; ++number)
        must(numbers.push(must(Owned<int>::create(number))));
    numbers.remove_at(10);

    ASSERT_EQ(numbers.size(), 99U);
    EXPECT_EQ(*numbers[9], 9);
    EXPECT_EQ(*numbers[10], 11);
    EXPECT_EQ(*numbers.back(), 99);
}

TEST(Vector, RefusesASizeThatWouldWrap)
{
    EXPECT_TRUE(contains(verdict(Vector<u64>::zeroed(size_t{1} << 61)), "too large"));
}

TEST(Channel, DeliversOnlyWhileSubscribed)
{
    struct Adder {
        void on(int event) { sum += event; }
        int sum = 0;
    } adder;
    Channel<Adder> channel;
    channel.emit<int>(1);
    ASSERT_TRUE(channel.subscribe(adder));
    channel.emit<int>(10);
    channel.unsubscribe(adder);
    channel.emit<int>(100);
    EXPECT_EQ(adder.sum, 10);
}

} // namespace
} // namespace smm::test
