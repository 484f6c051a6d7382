// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "core/base/pinned.hpp"
#include "core/base/text.hpp"

namespace smm::tools {

// Numbers each distinct text, so that the report holds it once. The empty one is 0.
class Strings : Pinned {
public:
    Strings() { id_of({}); }

    u32 id_of(Text text);
    const std::vector<Text>& by_id() const { return texts_; }

private:
    std::unordered_map<std::string, u32> ids_;
    std::vector<Text> texts_; // the keys of `ids_`, which stay where they are
};

} // namespace smm::tools
