// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "tools/account/account.hpp"
#include "tools/account/cures.hpp"

namespace smm::tools {

// The library finds these by name: Json(account).
void to_json(nlohmann::ordered_json& json, const Account& account);
void to_json(nlohmann::ordered_json& json, const Swap& swap);
void to_json(nlohmann::ordered_json& json, const Step& step);

} // namespace smm::tools
