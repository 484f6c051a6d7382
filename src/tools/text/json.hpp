// SPDX-License-Identifier: GPL-2.0
// The library is slow to compile, so headers take <nlohmann/json_fwd.hpp> and not this.
#pragma once

#include <nlohmann/json.hpp>
#include <optional>

namespace smm::tools {

// Keys keep the order in which they were written.
using Json = nlohmann::ordered_json;

// On one line. Bytes that are no UTF-8 become U+FFFD.
inline std::string to_text(const Json& json)
{
    return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

template <typename T>
Json or_null(const std::optional<T>& value)
{
    return value ? Json(*value) : Json();
}

} // namespace smm::tools
