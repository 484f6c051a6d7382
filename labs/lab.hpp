// SPDX-License-Identifier: GPL-2.0
// All that a lab's piece may use. docs/guide/labs.md has the three tasks.
#pragma once

#include <array>
#include <vector>

namespace lab {

inline constexpr int max_order = 10;

// 2^order pages, from `pfn` on.
struct Block {
    long pfn = 0;
    int order = 0;

    auto operator<=>(const Block&) const = default;
};

// The free blocks near the one at hand. A change that would corrupt a real allocator is
// refused, and the marker tells you why.
class FreeLists {
public:
    explicit FreeLists(std::vector<Block> blocks) : blocks_(std::move(blocks)) {}

    // Whether exactly this block is free: the same pfn, and the same order.
    bool has(Block block) const;
    void add(Block block);
    void remove(Block block);

    const std::vector<Block>& blocks() const { return blocks_; }

private:
    std::vector<Block> blocks_;
};

enum class Type { Unmovable, Movable, Reclaimable };

// One of a zone's free lists.
struct List {
    Type type = Type::Movable;
    int order = 0;

    bool operator==(const List&) const = default;
};

// How many blocks each of a zone's lists holds.
struct Zone {
    long blocks_on(List list) const;

    std::array<std::array<long, max_order + 1>, 3> counts{};
};

// Lab 1
Block split(FreeLists& lists, Block block, int wanted);

// Lab 2
void merge(FreeLists& lists, Block block);

// Lab 3
List to_claim(const Zone& zone, Type wanted, int order);
List to_steal(const Zone& zone, Type wanted, int order);

} // namespace lab
