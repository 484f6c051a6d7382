// SPDX-License-Identifier: GPL-2.0
// What the tests of quizzes and of lessons share.
#pragma once

#include "support.hpp"
#include "tools/quiz/grade.hpp"

namespace smm::test {

inline tools::Grade graded(Text work, std::optional<Text> handout = {})
{
    std::optional<tools::NamedText> named;
    if (handout)
        named = tools::NamedText{"handout", *handout};
    return tools::grade(Shadow().console(), {"work", work}, named);
}

// `text` with its first `from` changed, which must be there.
inline std::string edited(std::string text, Text from, Text to)
{
    return text.replace(text.find(from), from.size(), to);
}

} // namespace smm::test
