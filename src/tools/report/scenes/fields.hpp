// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <initializer_list>
#include <string>
#include <vector>

#include "core/base/text.hpp"

namespace smm::tools {

// A JSON object, written straight into text. A long recording has a hundred thousand of
// them, and the page parses one only when it draws it.
class Fields {
public:
    struct Field {
        Text name;
        Printable value;
    };

    Fields() = default;
    Fields(std::initializer_list<Field> fields) { add(fields); }

    Fields& add(std::initializer_list<Field> fields);
    Fields& nest(Text name, const Fields& inner);
    Fields& list(Text name, const std::vector<Fields>& items);
    Fields& list(Text name, const std::vector<i64>& numbers);

    std::string json() const { return '{' + members_ + '}'; }
    bool operator==(const Fields&) const = default;

private:
    void start(Text name);
    void quote(Text text);

    std::string members_;
};

} // namespace smm::tools
