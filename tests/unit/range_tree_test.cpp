// SPDX-License-Identifier: GPL-2.0
#include "core/vmalloc/range_tree.hpp"

#include <gtest/gtest.h>

#include <map>
#include <random>
#include <vector>

namespace smm {
namespace {

using Model = std::map<u64, Range>;

template <typename Test>
const Range* lowest(const Model& model, Test test)
{
    for (const auto& [place, range] : model) {
        if (test(range))
            return &range;
    }
    return nullptr;
}

// Place n holds no range, or one that lies within 100n to 100n + 99.
void change_at_random(RangeTree& tree, Model& model, std::mt19937_64& random)
{
    const u64 place = random() % 200;
    const u64 start = 100 * place + random() % 50;
    const u64 end = start + 1 + random() % 50;
    const auto [at, is_new] = model.try_emplace(place);
    if (is_new) {
        at->second.start = start;
        at->second.end = end;
        tree.insert(at->second);
    } else if (random() % 4 == 0) {
        tree.resize(at->second, start, end);
    } else {
        tree.remove(at->second);
        model.erase(at);
    }
}

TEST(RangeTree, AnswersAsALinearSearchDoes)
{
    std::mt19937_64 random(1);
    RangeTree tree;
    Model model;
    for (int step = 0; step < 5000; ++step) {
        change_at_random(tree, model, random);
        const u64 length = 1 + random() % 52;
        const u64 address = random() % 20'000;
        ASSERT_EQ(lowest(model, [](const Range& r) { return !RangeTree::is_sound(r); }), nullptr);
        ASSERT_EQ(tree.first_fit(length),
                  lowest(model, [&](const Range& r) { return r.length() >= length; }));
        ASSERT_EQ(tree.at_or_after(address),
                  lowest(model, [&](const Range& r) { return r.end > address; }));
        ASSERT_EQ(tree.containing(address), lowest(model, [&](const Range& r) {
                      return r.start <= address && address < r.end;
                  }));
    }
}

TEST(RangeTree, StaysShallowWhenRangesComeAndGoInOrder)
{
    std::vector<Range> ranges((1 << 16) - 1);
    RangeTree tree;
    for (u64 index = 0; index < ranges.size(); ++index) {
        ranges[index].start = 2 * index;
        ranges[index].end = 2 * index + 1;
        tree.insert(ranges[index]);
    }
    EXPECT_EQ(tree.height(), 16);

    for (size_t index = 0; index < ranges.size() - 100; ++index)
        tree.remove(ranges[index]);
    EXPECT_LE(tree.height(), 9); // the tallest AVL tree of 100 nodes
}

} // namespace
} // namespace smm
