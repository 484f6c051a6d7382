// SPDX-License-Identifier: GPL-2.0
#include "core/base/text.hpp"

namespace smm {
namespace {

// What stands between `{` and `}`.
struct Style {
    size_t width = 0;
    bool left_aligned = false;
    bool zero_padded = false;
    bool hexadecimal = false;
};

Style parse_style(Text text)
{
    Style style;
    for (const char letter : text) {
        if (letter == '<')
            style.left_aligned = true;
        else if (letter == 'x')
            style.hexadecimal = true;
        else if (letter == '0' && style.width == 0)
            style.zero_padded = true;
        else if (letter >= '0' && letter <= '9')
            style.width = style.width * 10 + static_cast<size_t>(letter - '0');
    }
    return style;
}

class Digits {
public:
    Digits(u64 number, bool hexadecimal)
    {
        const bool negative = static_cast<i64>(number) < 0;
        if (hexadecimal)
            prepend<16>(number);
        else
            prepend<10>(negative ? -number : number);
        if (negative && !hexadecimal)
            letters_[--start_] = '-';
    }

    Text text() const { return {&letters_[start_], letters_.size() - start_}; }

private:
    template <unsigned Base>
    void prepend(u64 number)
    {
        do {
            letters_[--start_] = "0123456789abcdef"[number % Base];
            number /= Base;
        } while (number != 0);
    }

    std::array<char, 20> letters_{};
    size_t start_ = letters_.size();
};

void write_padded(Writer& out, Text text, const Style& style)
{
    if (style.left_aligned)
        out.write(text);
    for (size_t width = text.size(); width < style.width; ++width)
        out.write(style.zero_padded ? "0" : " ");
    if (!style.left_aligned)
        out.write(text);
}

void write_value(Writer& out, const Printable& value, const Style& style)
{
    if (value.is_text())
        write_padded(out, value.text(), style);
    else
        write_padded(out, Digits(value.number(), style.hexadecimal).text(), style);
}

} // namespace

void Writer::print_list(Text format, std::span<const Printable> values)
{
    for (const Printable& value : values) {
        write(take_until(format, '{'));
        if (format.empty())
            return;
        write_value(*this, value, parse_style(take_until(format, '}')));
    }
    write(format);
}

} // namespace smm
