// SPDX-License-Identifier: GPL-2.0
#include "comparison.hpp"

#include <algorithm>
#include <sstream>

#include "commands.hpp"

namespace verify {
namespace {

// The lines of `text`, with one space between words.
std::vector<std::string> rows_of(const std::string& text)
{
    std::vector<std::string> rows;
    std::istringstream lines(text);
    for (std::string line; std::getline(lines, line);) {
        std::istringstream words(line);
        std::string& row = rows.emplace_back();
        for (std::string word; words >> word;)
            row += row.empty() ? word : " " + word;
    }
    return rows;
}

// What stands before a row's figures: "Node 1, zone Normal, type Movable".
std::string label_of(const std::string& row)
{
    const size_t last_letter = row.find_last_not_of("0123456789 ");
    return row.substr(0, last_letter + 1);
}

} // namespace

Comparison::Comparison(const Plan& plan, TapeReader& tape, Recording* recording)
    : plan_(plan), tape_(tape), recording_(recording), release_(tape.read_text())
{
    record("# Answers recorded from Linux " + release_ + " by");
    record("# scripts/verify --seed " + std::to_string(plan.seed) + " --requests " +
           std::to_string(plan.page_requests) + " --objects " +
           std::to_string(plan.object_requests));
    for (const std::string& line : description_of(plan, std::stoull(tape.read_text())))
        execute(line);
    paths_.watch(shadows_[0].machine());
}

std::optional<Difference> Comparison::first_difference()
{
    try {
        play(plan_, *this);
    } catch (const Difference& difference) {
        return difference;
    }
    if (!tape_.at_end())
        throw std::runtime_error("Linux's answers go on after the workload's end");
    execute("check");
    return std::nullopt;
}

void Comparison::run(unsigned cpu, std::span<const Step> steps, std::span<Answer> answers)
{
    tape_.read(answers);
    if (std::exchange(cpu_, cpu) != cpu)
        record("cpu " + std::to_string(cpu));
    for (size_t i = 0; i < steps.size(); ++i) {
        if (steps[i].op != VERIFY_FREE || shadows_[0].holds(steps[i].handle))
            compare(steps[i], answers[i]);
    }
}

void Comparison::compare(const Step& step, Answer theirs)
{
    if (recording_ != nullptr)
        record(command_for(step, cpu_), words_for(step, theirs));

    for (Shadow& shadow : shadows_) {
        const Answer ours = shadow.run(step, cpu_);
        if (ours.pfn == theirs.pfn && ours.offset == theirs.offset)
            continue;
        const auto in_full = [&](Answer answer) {
            const bool placed = step.op == VERIFY_ALLOC_OBJECT && answer.pfn != 0;
            return words_for(step, answer) +
                   (placed ? ", at byte " + std::to_string(answer.offset) : "");
        };
        throw Difference{command_for(step, cpu_) + ", on CPU " + std::to_string(cpu_),
                         in_full(theirs), in_full(ours)};
    }
    count(step, theirs);
}

// As they stand in the console's reply.
std::string Comparison::words_for(const Step& step, Answer answer) const
{
    if (!is_request(step))
        return {};
    if (answer.pfn == 0)
        return "failed";
    std::string words = "pfn=" + std::to_string(answer.pfn);
    if (step.op == VERIFY_ALLOC_OBJECT)
        words += " slot=" + std::to_string(answer.offset / shadows_[0].stride_of(step.cache));
    return words;
}

void Comparison::count(const Step& step, Answer answer)
{
    const unsigned failed = answer.pfn == 0 ? 1 : 0;
    if (step.op == VERIFY_ALLOC_PAGES) {
        ++tally_.pages;
        tally_.page_failures += failed;
    } else if (step.op == VERIFY_ALLOC_OBJECT) {
        ++tally_.objects;
        tally_.object_failures += failed;
    } else {
        ++(step.op == VERIFY_FREE ? tally_.frees : tally_.drains);
    }
}

void Comparison::create_cache(const Step& step)
{
    const std::string command = command_for(step, cpu_);
    const std::string theirs = cache_name(step) + " " + tape_.read_text();
    record(command, theirs);
    for (Shadow& shadow : shadows_) {
        const std::string ours = rows_of(shadow.create_cache(step)).at(0);
        if (ours != theirs)
            throw Difference{command, theirs, ours};
    }
    ++tally_.rows;
}

void Comparison::set(const std::string& sysctl, const std::string& value)
{
    execute("set " + sysctl + "=" + value);
    ++tally_.sysctls;
}

void Comparison::look(const std::string& file)
{
    const std::string command = "show " + file;
    const std::array replies{rows_of(shadows_[0].execute(command)),
                             rows_of(shadows_[1].execute(command))};
    const unsigned long before = tally_.rows;

    for (const std::string& row : rows_of(tape_.read_text())) {
        if (!row.starts_with("Node ") || row.starts_with("Node 0,"))
            continue;
        record(command, row);
        for (const std::vector<std::string>& reply : replies)
            compare_row(command, row, reply);
        ++tally_.rows;
    }
    if (tally_.rows - before < plan_.zones.size())
        throw std::runtime_error("the guest's /proc/" + file + " lacks a quiet zone");
}

// A kernel without CMA counts one type of pageblock fewer. Its last column,
// Isolate, then stands against our CMA, and both must be 0.
void Comparison::compare_row(const std::string& command, const std::string& row,
                             const std::vector<std::string>& reply)
{
    const auto ours = std::ranges::find(reply, label_of(row), label_of);
    if (ours == reply.end())
        throw Difference{command, row, "no such row"};
    if (*ours != row && *ours != row + " 0")
        throw Difference{command, row, *ours};
}

void Comparison::execute(const std::string& command)
{
    record(command);
    for (Shadow& shadow : shadows_)
        shadow.execute(command);
}

void Comparison::record(const std::string& command, const std::string& expectation)
{
    if (recording_ != nullptr)
        recording_->add(command, expectation);
}

} // namespace verify
