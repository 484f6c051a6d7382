// SPDX-License-Identifier: GPL-2.0
#include "tools/report/scenes/fields.hpp"

#include <utility>

#include "tools/text/writers.hpp"

namespace smm::tools {

Fields& Fields::add(std::initializer_list<Field> fields)
{
    for (const auto& [name, value] : fields) {
        start(name);
        if (value.is_text())
            quote(value.text());
        else
            members_ += std::to_string(static_cast<i64>(value.number()));
    }
    return *this;
}

Fields& Fields::nest(Text name, const Fields& inner)
{
    start(name);
    members_ += inner.json();
    return *this;
}

Fields& Fields::list(Text name, const std::vector<Fields>& items)
{
    start(name);
    members_ += '[';
    for (Text comma; const Fields& item : items)
        members_.append(std::exchange(comma, ",")).append(item.json());
    members_ += ']';
    return *this;
}

Fields& Fields::list(Text name, const std::vector<i64>& numbers)
{
    start(name);
    members_ += '[';
    for (Text comma; const i64 number : numbers)
        members_.append(std::exchange(comma, ",")).append(std::to_string(number));
    members_ += ']';
    return *this;
}

void Fields::start(Text name)
{
    members_.append(members_.empty() ? "\"" : ",\"").append(name).append("\":");
}

void Fields::quote(Text text)
{
    members_ += '"';
    for (const char letter : text) {
        if (letter == '"' || letter == '\\' || static_cast<u8>(letter) < ' ')
            members_ += formatted("\\u{:04x}", static_cast<u8>(letter));
        else
            members_ += letter;
    }
    members_ += '"';
}

} // namespace smm::tools
