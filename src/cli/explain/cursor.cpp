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

// Where a paste has lost its newlines, a prefix can come after the end of a message.
bool is_message(Text text)
{
    for (const Text part : {"kB", "order", "reserve", "gfp", "GFP"}) {
        if (text.find(part) != Text::npos)
            return true;
    }
    return false;
}

// "Jun 18 16:37:06 host kernel:"
size_t syslog_prefix(Text line)
{
    constexpr Text tag = "kernel:";
    const size_t at = first_of(line, longest_prefix).find(tag);
    return at == Text::npos || is_message(first_of(line, at)) ? 0 : at + tag.size();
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

// "Mar  5 02:26:17 host " before a kernel's own "[21805.851771]"
size_t foreign_prefix(Text line)
{
    const Text start = first_of(line, longest_prefix);
    const size_t open = start.find('[');
    const size_t close = start.find_first_not_of(" .0123456789", open + 1);
    constexpr size_t decimals = 6;
    if (open == Text::npos || close == Text::npos || start[close] != ']' ||
        close < open + decimals + 2 || start[close - decimals - 1] != '.')
        return 0;
    return is_message(first_of(start, open)) ? 0 : open;
}

struct Escape {
    Text spelling;
    char letter;
};

// A logger's newlines, and a mail's quoted-printable.
constexpr Escape escapes[] = {
    {"#012", '\t'}, {"\\x0a", '\t'}, {"\\012", '\t'}, {"\\n", '\t'}, {"=3D", '='}};

// Quoted-printable ends a line that it has cut with "=", and spells a last space "=20".
Text without_mail_ending(Text line)
{
    const size_t width = line.size();
    constexpr size_t shortest_cut = 72;
    constexpr size_t longest_cut = 77;
    if (line.ends_with("=20") && width <= longest_cut)
        line.remove_suffix(3);
    else if (line.ends_with('=') && width >= shortest_cut && width <= longest_cut)
        line.remove_suffix(1);
    return line;
}

} // namespace

void append_message(std::string& text, Text line)
{
    line = without_mail_ending(line);
    if (without_leading(line, " ").starts_with('>') || line.starts_with("| "))
        line = without_leading(line, ">| ");

    const size_t whole = line.size();
    line.remove_prefix(syslog_prefix(line));
    line.remove_prefix(foreign_prefix(line));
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
        if (message[at] != '#' && message[at] != '\\' && message[at] != '=')
            continue;
        for (const auto& [spelling, letter] : escapes) {
            if (!after_first(message, at).starts_with(spelling))
                continue;
            text.append(message, copied, at - copied) += letter;
            copied = at + spelling.size();
            at = copied - 1;
            break;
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
