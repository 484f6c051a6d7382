// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <unordered_map>

#include "tools/explain/log/cursor.hpp"
#include "tools/explain/report.hpp"

namespace smm::tools::explain {

// Sums up the OOM killer's table of tasks, in bounded memory.
//
// Linux: dump_tasks() in mm/oom_kill.c writes it.
class TaskReader {
public:
    // The heading or a row, from after its "[".
    bool read(Cursor& at);

    TaskTable take();

private:
    // Where each figure stands among the numbers after the pid. Releases differ.
    struct Columns {
        size_t count = 0;
        size_t resident = 3;
        std::optional<size_t> anon{}, swapped{};
    };

    bool read_heading(Cursor& at);
    bool read_row(Cursor& at);
    void add(const Task& task);
    std::vector<Namesakes> largest_names(size_t most) const;
    void forget_small_names();

    std::optional<Columns> columns_;
    TaskTable table_;
    std::unordered_map<std::string, Namesakes> by_name_;
};

} // namespace smm::tools::explain
