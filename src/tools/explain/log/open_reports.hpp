// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <deque>
#include <functional>

#include "tools/explain/log/kill_reader.hpp"
#include "tools/explain/log/log_window.hpp"
#include "tools/explain/log/mem_info_reader.hpp"

namespace smm::tools::explain {

struct LogVisitor {
    std::function<void(Report)> report;

    // The report has only its memory, line and earlier kernel.
    std::function<void(Report)> headless_dump;
};

// The reports whose lines may still be coming, as several CPUs can print at once. It gives each
// line to the right one, and hands them on in the log's order.
class OpenReports {
public:
    // What starts later than this after a header is not that report's.
    static constexpr u64 longest_stack_dump = 1000;

    OpenReports(LogWindow& window, LogVisitor visitor)
        : window_(window), visitor_(std::move(visitor))
    {}

    void start(Report report);
    void start_dump();
    void name_kernel(const std::optional<Kernel>& kernel);

    // Whether the word at `at` starts something that belongs to a report.
    bool read(Cursor& at);

    bool is_empty() const { return drafts_.empty() && !dump_.has_begun(); }

    // Whether each has had the line with which its kind ends.
    bool seem_whole() const;
    void close_all();

    Report* latest() { return drafts_.empty() ? nullptr : &drafts_.back().report; }
    Report* latest_kill();

    // The line of the first Mem-Info that followed no failure, or 0.
    u64 first_headless_dump() const { return first_headless_dump_; }

private:
    static constexpr size_t most_drafts = 8;

    struct Draft {
        Report report;
        KillReader kill_reader{};
        bool has_dump = false;
    };

    Draft* latest_kill_draft();
    bool read_trace(Cursor& at);
    bool read_dump(Cursor& at);
    void find_owner();
    void close_dump();
    void close_oldest();

    LogWindow& window_;
    LogVisitor visitor_;
    std::deque<Draft> drafts_;
    MemInfoReader dump_;
    Draft* owner_ = nullptr; // of the dump
    u64 dump_line_ = 0;
    u64 first_headless_dump_ = 0;
    u64 last_kill_line_ = 0; // the last that was a part of a kill's report
    std::optional<Kernel> kernel_;
};

} // namespace smm::tools::explain
