// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <cstdint>
#include <initializer_list>

namespace verify {

// SplitMix64. The standard's distributions differ between libraries, and a seed
// must mean the same everywhere.
class Random {
public:
    explicit Random(std::uint64_t seed) : state_(seed) {}

    std::uint32_t below(std::uint64_t limit)
    {
        std::uint64_t mixed = state_ += 0x9e3779b97f4a7c15;
        mixed = (mixed ^ mixed >> 30) * 0xbf58476d1ce4e5b9;
        mixed = (mixed ^ mixed >> 27) * 0x94d049bb133111eb;
        return static_cast<std::uint32_t>((mixed >> 32) * limit >> 32);
    }

    std::uint32_t between(std::uint32_t least, std::uint32_t most)
    {
        return least + below(most - least + 1);
    }

    bool percent(unsigned chance) { return chance != 0 && below(100) < chance; }

    // `bits` with that chance in percent, and otherwise none.
    std::uint16_t flag(unsigned chance, std::uint16_t bits) { return percent(chance) ? bits : 0; }

    // Goes up from `least`, and takes each step with that chance in percent.
    std::uint32_t climb(std::uint32_t least, std::uint32_t most, unsigned chance)
    {
        std::uint32_t reached = least;
        while (reached < most && percent(chance))
            ++reached;
        return reached;
    }

    template <typename Choice>
    Choice one_of(std::initializer_list<Choice> choices)
    {
        return choices.begin()[below(choices.size())];
    }

private:
    std::uint64_t state_;
};

} // namespace verify
