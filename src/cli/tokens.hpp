// SPDX-License-Identifier: GPL-2.0
// Small pieces that the readers of kernel text share.
#pragma once

#include <charconv>
#include <optional>
#include <string>
#include <vector>

#include "cli/output.hpp"
#include "console/words.hpp"

namespace smm::cli {

// Nothing unless all of `text` is digits.
inline std::optional<u64> to_number(Text text, int base = 10)
{
    u64 value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, base);
    if (error != std::errc() || end != text.data() + text.size())
        return std::nullopt;
    return value;
}

// Writer::print() into a string.
template <typename... Values>
std::string formatted(Text format, const Values&... values)
{
    StringWriter out;
    out.print(format, values...);
    return out.text;
}

} // namespace smm::cli
