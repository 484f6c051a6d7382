// SPDX-License-Identifier: GPL-2.0
// Words and numbers, for the readers of snapshots and traces.
#pragma once

#include <charconv>
#include <optional>

#include "console/words.hpp"

namespace smm::tools {

// Nothing unless all of `text` is digits.
inline std::optional<u64> to_number(Text text, int base = 10)
{
    u64 value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, base);
    if (error != std::errc() || end != text.data() + text.size())
        return std::nullopt;
    return value;
}

} // namespace smm::tools
