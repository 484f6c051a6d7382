// SPDX-License-Identifier: GPL-2.0
// Reading kernel messages that were wrapped, quoted and prefixed on their way here.
#pragma once

#include <optional>
#include <string>

#include "core/base/text.hpp"

namespace smm::cli::explain {

// Lines are joined by one of these. A line with no prefix of a log's may be the
// rest of the one before, and the cut may lie inside a word.
inline constexpr char hard_break = '\r';
inline constexpr char soft_break = '\n';

// Appends a break, and the line without its time stamps, host name and quote marks.
void append_message(std::string& text, Text line);

// Appends text in which a logger has spelled newlines as #012, \x0a or \n, or a mailer = as =3D.
void append_unescaped(std::string& text, Text message);

constexpr bool is_digit(char letter)
{
    return letter >= '0' && letter <= '9';
}

constexpr bool is_word_letter(char letter)
{
    return is_digit(letter) || letter == '_' ||
           (to_lower(letter) >= 'a' && to_lower(letter) <= 'z');
}

constexpr bool is_break(char letter)
{
    return letter == hard_break || letter == soft_break;
}

constexpr bool is_blank(char letter)
{
    return letter == ' ' || letter == '\t' || is_break(letter);
}

// With `?` for whatever a terminal, a JSON string or a comment could mistake.
std::string printable(Text text);

// A position in joined lines. A read that fails leaves it where it was.
class Cursor {
public:
    // Numbers above this are not read, so no sum of them overflows.
    static constexpr i64 largest_number = i64{1} << 38;

    Cursor(Text text, size_t at) : text_(text), at_(at) {}

    size_t position() const { return at_; }
    char peek() const { return at_ < text_.size() ? text_[at_] : hard_break; }
    Text rest() const { return after_first(text_, at_); }

    // Whether a word has had to be mended: the lines were cut at a fixed width.
    bool has_mended() const { return mended_; }

    void advance() { at_ += at_ < text_.size() ? 1 : 0; }
    void skip_blanks();

    // A space in `words` stands for any blanks.
    bool eat(Text words);

    // Moves to after `words`, if they start within `reach` letters.
    bool seek(Text words, size_t reach);

    // Digits that end at a break.
    std::optional<i64> number();

    // Digits, perhaps cut by a soft break, and then `unit`.
    std::optional<i64> number_before(Text unit);

    // "1234kB"
    std::optional<i64> kibibytes();

    std::optional<u32> hexadecimal();

    // Up to `longest` letters for which `belongs` holds, across soft breaks.
    std::string take_while(bool (*belongs)(char), size_t longest);

private:
    std::optional<i64> digits(int base, bool across_breaks);

    Text text_;
    size_t at_;
    bool mended_ = false;
};

} // namespace smm::cli::explain
