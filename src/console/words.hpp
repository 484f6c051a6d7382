// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/base/text.hpp"

namespace smm {

constexpr bool is_blank(char letter)
{
    return letter == ' ' || letter == '\n' || letter == '\t';
}

// Removes the next word from `text` and returns it. Empty at the end.
constexpr Text take_word(Text& text)
{
    while (!text.empty() && is_blank(text.front()))
        text.remove_prefix(1);
    size_t length = 0;
    while (length < text.size() && !is_blank(text[length]))
        ++length;
    const Text word = first_of(text, length);
    text.remove_prefix(length);
    return word;
}

constexpr Text trimmed(Text text)
{
    while (!text.empty() && is_blank(text.front()))
        text.remove_prefix(1);
    while (!text.empty() && is_blank(text.back()))
        text.remove_suffix(1);
    return text;
}

// The last of several words may have a colon after it, as in "vmalloc error: size 4096".
constexpr bool starts_with_words(Text text, Text words)
{
    bool is_first = true;
    for (Text word = take_word(words); !word.empty(); word = take_word(words), is_first = false) {
        Text found = take_word(text);
        if (!is_first && trimmed(words).empty() && found.size() == word.size() + 1 &&
            found.back() == ':')
            found.remove_suffix(1);
        if (found != word)
            return false;
    }
    return true;
}

// Whether `words` stand next to each other in `text`, however they are spaced.
constexpr bool contains_words(Text text, Text words)
{
    do {
        if (starts_with_words(text, words))
            return true;
    } while (!take_word(text).empty());
    return false;
}

} // namespace smm
