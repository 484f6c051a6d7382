// SPDX-License-Identifier: GPL-2.0
#include "tools/explain/log/task_reader.hpp"

#include "tools/explain/log/keep_largest.hpp"

namespace smm::tools::explain {
namespace {

constexpr size_t fewest_columns = 6;
constexpr size_t most_columns = 16;
constexpr size_t most_tasks = 32;
constexpr size_t most_names = 10'000;
constexpr size_t most_names_kept = 256;

// It may hold spaces. Where a paste has lost its newlines, the next row follows at once.
std::string read_name(Cursor& at)
{
    constexpr size_t longest_name = 15;
    Text name = first_of(at.rest(), longest_name + 1);
    name = first_of(name, std::min(name.find_first_of("\r\n\t"), name.find(" [")));
    if (name.size() > longest_name)
        name = first_of(name, std::min(name.find(' '), longest_name));
    name = first_of(name, name.find_last_not_of(' ') + 1);
    at.advance(name.size());
    return printable(name);
}

} // namespace

bool TaskReader::read(Cursor& at)
{
    Cursor ahead = at;
    ahead.skip_blanks();
    if (!(ahead.eat("pid ]") ? read_heading(ahead) : read_row(ahead)))
        return false;
    at = ahead;
    return true;
}

bool TaskReader::read_heading(Cursor& at)
{
    for (Columns columns; columns.count < most_columns; ++columns.count) {
        at.skip_blanks();
        const Text name = at.word(32);
        if (name == "name" && columns.count >= fewest_columns) {
            columns_ = columns;
            return true;
        }
        if (name == "rss")
            columns.resident = columns.count;
        else if (name == "rss_anon")
            columns.anon = columns.count;
        else if (name == "swapents")
            columns.swapped = columns.count;
    }
    return false;
}

bool TaskReader::read_row(Cursor& at)
{
    const std::optional<i64> pid = at.number_before("] ");
    if (!pid)
        return false;
    std::array<i64, most_columns> cells{};
    size_t count = 0;
    for (; count < (columns_ ? columns_->count : most_columns); ++count) {
        Cursor ahead = at;
        const std::optional<i64> cell = ahead.signed_number();
        if (!cell || !is_blank(ahead.peek()))
            break;
        cells[count] = *cell;
        at = ahead;
        at.skip_blanks();
    }
    if (count < (columns_ ? columns_->count : fewest_columns))
        return false;

    // With no heading, the number of columns tells the release.
    constexpr size_t with_rss_anon = 10;
    Columns guess{.count = count, .swapped = count - 2};
    if (count == with_rss_anon)
        guess.anon = guess.resident + 1;
    const Columns& columns = columns_ ? *columns_ : guess;
    const auto pages = [&](size_t column) { return std::max<Pages>(cells[column], 0); };
    table_.has_anon_column = columns.anon.has_value();
    add({.pid = *pid,
         .name = read_name(at),
         .resident = pages(columns.resident),
         .anon = pages(columns.anon.value_or(columns.resident)),
         .swapped = columns.swapped ? pages(*columns.swapped) : 0,
         .oom_score_adj = cells[count - 1]});
    return true;
}

void TaskReader::add(const Task& task)
{
    ++table_.rows;
    keep_largest(table_.largest, task, most_tasks, &Task::footprint);
    keep_largest(table_.most_exposed, task, most_tasks,
                 [](const Task& each) { return std::pair(each.oom_score_adj, each.footprint()); });
    if (by_name_.size() == most_names)
        forget_small_names();
    Namesakes& group = by_name_[task.name];
    group.name = task.name;
    ++group.count;
    group.resident = std::min(group.resident + task.resident, Cursor::largest_number);
    group.anon = std::min(group.anon + task.anon, Cursor::largest_number);
    group.largest = std::max(group.largest, task.anon);
}

std::vector<Namesakes> TaskReader::largest_names(size_t most) const
{
    std::vector<Namesakes> groups;
    groups.reserve(by_name_.size());
    for (const auto& [name, group] : by_name_)
        groups.push_back(group);
    std::ranges::sort(groups, [](const Namesakes& left, const Namesakes& right) {
        return std::tie(right.anon, left.name) < std::tie(left.anon, right.name);
    });
    groups.resize(std::min(groups.size(), most));
    return groups;
}

void TaskReader::forget_small_names()
{
    const std::vector<Namesakes> kept = largest_names(most_names / 2);
    by_name_.clear();
    for (const Namesakes& group : kept)
        by_name_[group.name] = group;
}

TaskTable TaskReader::take()
{
    table_.namesakes = largest_names(most_names_kept);
    return std::move(table_);
}

} // namespace smm::tools::explain
