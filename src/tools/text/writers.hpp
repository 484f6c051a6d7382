// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <string>

#include "core/base/text.hpp"

namespace smm::tools {

struct StringWriter final : Writer {
    void write(Text more) override { text += more; }

    std::string text;
};

// Writer::print() into a string.
template <typename... Values>
std::string formatted(Text format, const Values&... values)
{
    StringWriter out;
    out.print(format, values...);
    return std::move(out.text);
}

struct NullWriter final : Writer {
    void write(Text) override {}
};

// Whether one of a Script's writes is narration, and not a reply.
inline bool is_narration(Text text)
{
    return text.starts_with("# ");
}

} // namespace smm::tools
