// SPDX-License-Identifier: GPL-2.0
// Text and numbers on their way into the report's JSON.
#pragma once

#include <string>
#include <unordered_map>

#include "core/base/text.hpp"

namespace smm::cli {

// The items of a JSON array, or the members of an object.
class JsonList {
public:
    JsonList& number(i64 value) { return raw(std::to_string(value)); }
    JsonList& text(Text value);
    JsonList& raw(Text json);
    JsonList& member(Text key, Text json) { return raw(quoted(key) + ':' + std::string(json)); }

    std::string array() const { return '[' + items_ + ']'; }
    std::string object() const { return '{' + items_ + '}'; }

    static std::string quoted(Text text);

private:
    std::string items_;
};

// Numbers each distinct text, so that the report holds it once. The empty one is 0.
class Strings {
public:
    Strings() { id_of({}); }

    u32 id_of(Text text);
    std::string json() const { return list_.array(); }

private:
    std::unordered_map<std::string, u32> ids_;
    JsonList list_;
};

} // namespace smm::cli
