// SPDX-License-Identifier: GPL-2.0
// Formatted text without a libc.
#pragma once

#include <array>
#include <concepts>
#include <span>
#include <string_view>

#include "core/base/units.hpp"

namespace smm {

using Text = std::string_view;

// One value for a `{}`: text, an integer, a strong type that wraps one, or an
// enum that has a name_of(). It refers to text, and does not own it.
class Printable {
public:
    constexpr Printable() = default;
    constexpr Printable(Text text) : text_(text.empty() ? "" : text.data()), number_(text.size()) {}
    constexpr Printable(const char* text) : Printable(Text(text)) {}
    constexpr Printable(std::integral auto number) : number_(static_cast<u64>(number)) {}

    template <typename Strong>
    requires std::integral<decltype(Strong::value)>
    constexpr Printable(Strong strong) : Printable(strong.value) {}

    template <typename Enum>
    requires std::is_enum_v<Enum>
    constexpr Printable(Enum named) : Printable(name_of(named)) {}

    constexpr bool is_text() const { return text_ != nullptr; }
    constexpr Text text() const { return {text_, static_cast<size_t>(number_)}; }
    constexpr u64 number() const { return number_; }

private:
    const char* text_ = nullptr;
    u64 number_ = 0; // or the length of the text
};

class Writer {
public:
    virtual void write(Text text) = 0;

    // Each `{}` takes the next value. `{:8}` pads it on the left, `{:<8}` on the
    // right, `{:08}` with zeros; `{:x}` is unsigned hexadecimal.
    template <typename... Values>
    void print(Text format, const Values&... values)
    {
        const std::array<Printable, sizeof...(Values)> list{Printable(values)...};
        print_list(format, list);
    }

    void print_list(Text format, std::span<const Printable> values);

protected:
    ~Writer() = default;
};

// Text in a buffer of fixed size, with a NUL after it. What does not fit is cut.
template <size_t Capacity>
class FixedText final : public Writer {
public:
    FixedText() = default;
    explicit FixedText(Text text) { write(text); }

    void write(Text text) override
    {
        for (const char letter : text) {
            if (length_ < Capacity)
                letters_[length_++] = letter;
        }
        letters_[length_] = '\0';
    }

    void clear() { letters_[length_ = 0] = '\0'; }
    Text view() const { return {letters_.data(), length_}; }
    const char* c_str() const { return letters_.data(); }

private:
    std::array<char, Capacity + 1> letters_{};
    size_t length_ = 0;
};

// string_view's own substr() can throw, which freestanding code can't link.
constexpr Text first_of(Text text, size_t count)
{
    return {text.data(), count < text.size() ? count : text.size()};
}

constexpr Text after_first(Text text, size_t count)
{
    text.remove_prefix(first_of(text, count).size());
    return text;
}

// Removes from `text`, and returns, all that stands before `separator`. The
// separator goes too.
constexpr Text take_until(Text& text, char separator)
{
    size_t length = 0;
    while (length < text.size() && text[length] != separator)
        ++length;
    const Text taken = first_of(text, length);
    text = after_first(text, length + 1);
    return taken;
}

constexpr char to_lower(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
}

constexpr bool equal_ignoring_case(Text left, Text right)
{
    if (left.size() != right.size())
        return false;
    for (size_t i = 0; i < left.size(); ++i) {
        if (left[i] != right[i] && to_lower(left[i]) != to_lower(right[i]))
            return false;
    }
    return true;
}

} // namespace smm
