// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <algorithm>
#include <functional>
#include <vector>

namespace smm::tools::explain {

// Adds `item` to a list that has the `most` largest so far, by `size`, the largest first.
template <typename Item, typename Size>
void keep_largest(std::vector<Item>& list, const Item& item, size_t most, Size size)
{
    const auto place =
        std::ranges::upper_bound(list, std::invoke(size, item), std::greater(), size);
    if (size_t(place - list.begin()) >= most)
        return;
    list.insert(place, item);
    if (list.size() > most)
        list.pop_back();
}

} // namespace smm::tools::explain
