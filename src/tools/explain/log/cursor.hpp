// SPDX-License-Identifier: GPL-2.0
// Reading kernel messages that may have been cut anywhere, even inside a word.
#pragma once

#include <algorithm>
#include <optional>
#include <string>

#include "tools/explain/log/joined_lines.hpp"

namespace smm::tools::explain {

// With `?` for whatever a terminal, a JSON string or a comment could mistake.
std::string printable(Text text);

// The same, but backslashes stay: systemd spells a hyphen in a path as \x2d.
std::string printable_path(Text text);

// A position in joined lines. A read that fails leaves it where it was.
class Cursor {
public:
    // Numbers above this are not read, so no sum of them overflows.
    static constexpr i64 largest_number = i64{1} << 38;
    static constexpr i64 largest_bytes = largest_number * 1024;

    Cursor(Text text, size_t at) : text_(text), at_(at) {}

    size_t position() const { return at_; }
    char peek() const { return at_ < text_.size() ? text_[at_] : hard_break; }
    Text rest() const { return after_first(text_, at_); }
    Text before() const { return first_of(text_, at_); }

    // Whether a word has had to be mended: the lines were cut at a fixed width.
    bool has_mended() const { return mended_; }

    void advance(size_t letters = 1) { at_ = std::min(at_ + letters, text_.size()); }
    void skip_blanks();

    // A space in `words` stands for any blanks.
    bool eat(Text words);

    // Moves to after `words`, if they start within `reach` letters.
    bool seek(Text words, size_t reach);

    // Digits that end at a break.
    std::optional<i64> number();

    // The same, with or without a minus sign.
    std::optional<i64> signed_number();

    // A number of bytes, which may be far above largest_number, and then stays at largest_bytes.
    std::optional<i64> bytes();

    // Digits, perhaps cut by a soft break, and then `unit`.
    std::optional<i64> number_before(Text unit);

    // "1234kB"
    std::optional<i64> kibibytes();

    std::optional<u32> hexadecimal();

    // Up to `longest` letters for which `belongs` holds, across soft breaks.
    std::string take_while(bool (*belongs)(char), size_t longest);

    // Up to the next blank or break, but no more than `longest` letters.
    Text word(size_t longest);

private:
    std::optional<i64> digits(int base, bool across_breaks);

    Text text_;
    size_t at_;
    bool mended_ = false;
};

} // namespace smm::tools::explain
