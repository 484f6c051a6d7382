// SPDX-License-Identifier: GPL-2.0
#include "tools/report/strings.hpp"

namespace smm::tools {

u32 Strings::id_of(Text text)
{
    const auto [entry, is_new] = ids_.try_emplace(std::string(text), u32(ids_.size()));
    if (is_new)
        texts_.emplace_back(entry->first);
    return entry->second;
}

} // namespace smm::tools
