// SPDX-License-Identifier: GPL-2.0
// The four comment blocks that end a lesson: Question, Hint, Answer and Check.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "tools/quiz/sheet.hpp"

namespace smm::tools {

struct Exercise {
    struct Block {
        std::string prose;            // its lines joined by spaces
        std::vector<SheetLine> lines; // its commands, which are indented by four spaces
    };

    Block question;
    Block hint;
    Block answer;
    Block check;
    u64 first_line = 0; // the student's commands are those after it
};

// The first `# Question:` line, or the end.
Sheet::const_iterator find_question(const Sheet& sheet);

// Nothing unless there is a `# Question:`, and after it a `# Check:` with commands.
std::optional<Exercise> find_exercise(const Sheet& lesson);

// {"question": "...", "hint": "...", "answer": "...", "commands": ["set ...", ...], "check": "..."}
// `commands` are the answer's; the rest is prose. Throws a Failure if the lesson has no question.
std::string question_json(Text lesson);

} // namespace smm::tools
