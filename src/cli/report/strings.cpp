// SPDX-License-Identifier: GPL-2.0
#include "cli/report/strings.hpp"

#include "cli/output.hpp"

namespace smm::cli {

JsonList& JsonList::text(Text value)
{
    return raw(quoted(value));
}

JsonList& JsonList::raw(Text json)
{
    if (!items_.empty())
        items_ += ',';
    items_ += json;
    return *this;
}

// Bytes that are no UTF-8 pass as they are: the page's decoder replaces them.
std::string JsonList::quoted(Text text)
{
    StringWriter out;
    out.text = '"';
    for (const char letter : text) {
        if (letter == '"' || letter == '\\' || static_cast<u8>(letter) < ' ')
            out.print("\\u{:04x}", static_cast<u8>(letter));
        else
            out.text += letter;
    }
    out.text += '"';
    return std::move(out.text);
}

u32 Strings::id_of(Text text)
{
    const auto [entry, is_new] = ids_.try_emplace(std::string(text), u32(ids_.size()));
    if (is_new)
        list_.text(text);
    return entry->second;
}

} // namespace smm::cli
