// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "paths.hpp"
#include "recording.hpp"
#include "shadow.hpp"
#include "tape.hpp"

namespace verify {

struct Difference {
    std::string command;
    std::string linux_said;
    std::string shadow_said;
};

// The answers that agreed, and what went on between them.
struct Tally {
    unsigned long pages = 0;
    unsigned long page_failures = 0; // among the pages
    unsigned long objects = 0;
    unsigned long object_failures = 0;
    unsigned long rows = 0; // of /proc files, and caches' geometry
    unsigned long frees = 0;
    unsigned long sysctls = 0;
    unsigned long drains = 0;
};

// Plays a workload on the shadow, and holds each answer against Linux's.
class Comparison final : Player {
public:
    // `recording` may be null. It gets Linux's answers, up to the first difference.
    Comparison(const Plan& plan, TapeReader& tape, Recording* recording);

    std::optional<Difference> first_difference();

    const std::string& release() const { return release_; }
    const Tally& tally() const { return tally_; }
    const Paths& paths() const { return paths_; }

private:
    void run(unsigned cpu, std::span<const Step> steps, std::span<Answer> answers) override;
    void create_cache(const Step& step) override;
    void bring_memory_online() override {} // the shadow has booted with it
    void set(const std::string& sysctl, const std::string& value) override;
    void look(const std::string& file) override;

    void execute(const std::string& command);
    void record(const std::string& command, const std::string& expectation = {});
    void compare(const Step& step, Answer theirs);
    static void compare_row(const std::string& command, const std::string& row,
                            const std::vector<std::string>& reply);
    void count(const Step& step, Answer answer);
    std::string words_for(const Step& step, Answer answer) const;

    const Plan& plan_;
    TapeReader& tape_;
    Recording* recording_;
    std::string release_;
    unsigned cpu_ = 0;
    Tally tally_;
    Paths paths_;

    // Listening turns some fast paths off, so only the first of the two is watched.
    std::array<Shadow, 2> shadows_;
};

} // namespace verify
