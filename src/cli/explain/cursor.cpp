// SPDX-License-Identifier: GPL-2.0
#include "cli/explain/cursor.hpp"

namespace smm::cli::explain {
namespace {

constexpr size_t longest_prefix = 128;

// Longer runs are not skipped, so that a read's cost has a bound.
constexpr size_t most_blanks = 256;

Text without_leading(Text text, Text letters)
{
    return after_first(text, text.find_first_not_of(letters));
}

// "Jun 18 16:37:06 host kernel:"
size_t syslog_prefix(Text line)
{
    constexpr Text tag = "kernel:";
    const size_t at = first_of(line, longest_prefix).find(tag);
    if (at == Text::npos)
        return 0;
    const Text before = first_of(line, at);
    const bool is_message = before.find("kB") != Text::npos || before.find("order") != Text::npos;
    return is_message ? 0 : at + tag.size();
}

// "[  12.345678]", "[Mon Jan  1 ...]", "[ T123]", "<4>", or /dev/kmsg's "4,123,456,-;"
size_t stamp(Text line)
{
    const Text start = first_of(line, longest_prefix);
    size_t end = Text::npos;
    if (start.starts_with('[') && !start.starts_with("[]") && start != "[")
        end = start.find(']');
    else if (start.size() > 2 && start[0] == '<' && is_digit(start[1]))
        end = start.find('>');
    else if (start.size() > 2 && is_digit(start[0]) && start[1] == ',')
        end = start.find(';');
    return end == Text::npos ? 0 : end + 1;
}

size_t escaped_newline(Text text)
{
    for (const Text spelling : {"#012", "\\x0a", "\\012", "\\n"}) {
        if (text.starts_with(spelling))
            return spelling.size();
    }
    return 0;
}

} // namespace

void append_message(std::string& text, Text line)
{
    if (without_leading(line, " ").starts_with('>'))
        line = without_leading(line, "> ");

    const size_t whole = line.size();
    line.remove_prefix(syslog_prefix(line));
    for (;;) {
        const Text trimmed = without_leading(line, " \t");
        const size_t length = stamp(trimmed);
        if (length == 0)
            break;
        line = after_first(trimmed, length);
    }
    text += line.size() == whole ? soft_break : hard_break;
    append_unescaped(text, line);
}

void append_unescaped(std::string& text, Text message)
{
    size_t copied = 0;
    for (size_t at = 0; at < message.size(); ++at) {
        if (message[at] != '#' && message[at] != '\\')
            continue;
        if (const size_t length = escaped_newline(after_first(message, at))) {
            text.append(message, copied, at - copied) += '\t';
            copied = at + length;
            at = copied - 1;
        }
    }
    text.append(message, copied);
}

std::string printable(Text text)
{
    std::string safe(text);
    for (char& letter : safe) {
        if (letter < ' ' || letter > '~' || letter == '"' || letter == '\\')
            letter = '?';
    }
    return safe;
}

void Cursor::skip_blanks()
{
    for (size_t left = most_blanks; left > 0 && at_ < text_.size() && is_blank(peek()); --left)
        ++at_;
}

bool Cursor::eat(Text words)
{
    Cursor ahead = *this;
    for (const char letter : words) {
        if (letter == ' ') {
            ahead.skip_blanks();
            continue;
        }
        if (ahead.peek() == soft_break) {
            ahead.advance();
            ahead.mended_ = true;
        }
        if (ahead.peek() != letter)
            return false;
        ahead.advance();
    }
    *this = ahead;
    return true;
}

bool Cursor::seek(Text words, size_t reach)
{
    for (Cursor ahead = *this; reach-- > 0; ahead.advance()) {
        if (ahead.peek() == words.front() && ahead.eat(words)) {
            *this = ahead;
            return true;
        }
    }
    return false;
}

std::optional<i64> Cursor::digits(int base, bool across_breaks)
{
    constexpr size_t most_digits = 20;
    Cursor ahead = *this;
    std::optional<i64> value;
    for (size_t count = 0; count < most_digits; ++count) {
        const size_t end = ahead.at_;
        const bool crosses = ahead.peek() == soft_break && (across_breaks || !value);
        if (crosses)
            ahead.advance();
        const char letter = ahead.peek();
        if (!is_digit(letter) && (base != 16 || letter < 'a' || letter > 'f')) {
            at_ = end;
            mended_ = ahead.mended_;
            return value;
        }
        ahead.mended_ |= crosses;
        value = value.value_or(0) * base + (is_digit(letter) ? letter - '0' : letter - 'a' + 10);
        if (*value > largest_number)
            break;
        ahead.advance();
    }
    return std::nullopt;
}

std::optional<i64> Cursor::number()
{
    return digits(10, false);
}

std::optional<i64> Cursor::number_before(Text unit)
{
    Cursor ahead = *this;
    const std::optional<i64> value = ahead.digits(10, true);
    if (!value || !ahead.eat(unit))
        return std::nullopt;
    *this = ahead;
    return value;
}

std::optional<i64> Cursor::kibibytes()
{
    const std::optional<i64> value = number_before("kB");
    return value ? value : number_before("KB");
}

std::optional<u32> Cursor::hexadecimal()
{
    Cursor start = *this;
    start.eat("0x");
    for (const bool across_breaks : {true, false}) {
        Cursor ahead = start;
        const std::optional<i64> value = ahead.digits(16, across_breaks);
        const char next = ahead.peek();
        const bool ends_well = !across_breaks || next == '(' || next == ',' || is_break(next);
        if (value && *value <= UINT32_MAX && ends_well) {
            *this = ahead;
            return static_cast<u32>(*value);
        }
    }
    return std::nullopt;
}

std::string Cursor::take_while(bool (*belongs)(char), size_t longest)
{
    std::string taken;
    for (Cursor ahead = *this; longest-- > 0; ahead.advance()) {
        if (ahead.peek() == soft_break)
            continue;
        if (!belongs(ahead.peek()))
            break;
        taken += ahead.peek();
        at_ = ahead.at_ + 1;
    }
    return taken;
}

} // namespace smm::cli::explain
