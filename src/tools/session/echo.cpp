// SPDX-License-Identifier: GPL-2.0
#include "tools/session/echo.hpp"

#include <string>

namespace smm::tools {

void Echo::before_line(Text command, Text comment)
{
    command = trimmed(command);
    if (!command.empty() || comment.empty())
        in_spoiler_ = false;
    if (!command.empty())
        return print("#> ", command, trimmed(comment));

    // The rest of a comment's indentation may belong to a picture.
    const Text prose = after_first(comment, comment.starts_with("# ") ? 2 : 1);
    if (trimmed(prose).empty())
        gap_due_ = started_;
    else if (!keeps_back(prose))
        print("## ", prose);
}

bool Echo::keeps_back(Text prose)
{
    if (prose.starts_with("Question:")) {
        asked_ = true;
        in_spoiler_ = false;
    }
    for (const Text label : {"Hint:", "Answer:", "Check:"})
        in_spoiler_ = in_spoiler_ || (asked_ && prose.starts_with(label));
    return in_spoiler_ || prose.starts_with("Panels:");
}

// A line is one write, which a terminal's colours go by.
void Echo::print(Text mark, Text text, Text comment)
{
    if (std::exchange(gap_due_, false))
        out_.write("#\n");
    started_ = true;
    std::string line = std::string(mark).append(text);
    if (!comment.empty())
        line.append("  ").append(comment);
    out_.write(line + '\n');
}

} // namespace smm::tools
