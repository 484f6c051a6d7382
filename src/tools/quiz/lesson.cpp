// SPDX-License-Identifier: GPL-2.0
#include "tools/quiz/lesson.hpp"

#include <algorithm>

#include "console/words.hpp"

namespace smm::tools {
namespace {

void add_prose(Exercise::Block& block, Text prose)
{
    if (!prose.empty())
        block.prose.append(block.prose.empty() ? "" : " ").append(prose);
}

// `comment` is what follows the `#`.
void add_comment(Exercise::Block& block, u64 number, Text comment)
{
    if (!comment.starts_with("    ") && !comment.starts_with('\t'))
        add_prose(block, trimmed(comment));
    else if (SheetLine line = parse_line(number, trimmed(comment)); !line.command.empty())
        block.lines.push_back(std::move(line));
}

// The block that `line` opens, if any.
Exercise::Block* open_block(Exercise& exercise, const SheetLine& line)
{
    const std::pair<Text, Exercise::Block*> blocks[] = {{"Question:", &exercise.question},
                                                        {"Hint:", &exercise.hint},
                                                        {"Answer:", &exercise.answer},
                                                        {"Check:", &exercise.check}};
    for (const auto& [label, block] : blocks) {
        if (const std::optional<Text> prose = line.after_label(label)) {
            add_prose(*block, *prose);
            return block;
        }
    }
    return nullptr;
}

} // namespace

Sheet::const_iterator find_question(const Sheet& sheet)
{
    return std::ranges::find_if(
        sheet, [](const SheetLine& line) { return line.after_label("Question:").has_value(); });
}

std::optional<Exercise> find_exercise(const Sheet& lesson)
{
    auto line = find_question(lesson);
    if (line == lesson.end())
        return std::nullopt;

    Exercise exercise;
    exercise.first_line = line->number;
    Exercise::Block* block = &exercise.question;
    for (; line != lesson.end(); ++line) {
        const Text text = trimmed(line->text);
        if (!exercise.check.lines.empty() && !text.empty() && !text.starts_with("#  ") &&
            !text.starts_with("#\t"))
            break; // what follows is the student's, comments and all
        if (Exercise::Block* opened = open_block(exercise, *line))
            block = opened;
        else if (text.starts_with('#'))
            add_comment(*block, line->number, after_first(text, 1));
    }
    if (exercise.check.lines.empty())
        return std::nullopt;
    return exercise;
}

} // namespace smm::tools
