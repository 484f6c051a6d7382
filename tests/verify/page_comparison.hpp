// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "comparison.hpp"
#include "slab_pairs.hpp"

namespace verify {

// For the workload of pages and slabs. It stops at the first difference, and so does its recording.
class PageComparison final : public Comparison {
public:
    PageComparison(const Plan& plan, TapeReader& tape, Recording* recording)
        : Comparison(plan, tape, recording)
    {}

    unsigned long agreed() const override { return tally_.pages + tally_.objects + rows_; }
    void print_tally(std::FILE* out) const override;

private:
    struct Tally {
        unsigned long pages = 0;
        unsigned long page_failures = 0; // among the pages
        unsigned long objects = 0;
        unsigned long object_failures = 0;
        unsigned long frees = 0;
        unsigned long drains = 0;
    };

    void differ(Difference difference) override;
    void run(unsigned cpu, std::span<const Step> steps, std::span<Answer> answers) override;
    void create_cache(const Step& step) override;
    void look_at_counters() override {}
    void add_swap(std::uint32_t) override {}

    void compare(const Step& step, Answer theirs);
    bool same_slab(const Step& step, Answer theirs, Answer ours, SlabPairs& pairs) const;
    void count(const Step& step, Answer answer);
    std::string words_for(const Step& step, Answer answer) const;

    Tally tally_;
    std::array<SlabPairs, 2> pairs_; // for each shadow
};

} // namespace verify
