// SPDX-License-Identifier: GPL-2.0
// Statistics that any CPU may update. They are kept off the fast paths.
#pragma once

#include <array>

#include "core/base/atomic.hpp"
#include "core/base/units.hpp"

namespace smm {

// `Item` is an enum whose last name is Count.
template <typename Item>
class Counters {
public:
    void add(Item item, i64 delta = 1) { values_[static_cast<size_t>(item)].add(delta); }
    i64 operator[](Item item) const { return values_[static_cast<size_t>(item)].get(); }

private:
    std::array<Atomic<i64>, static_cast<size_t>(Item::Count)> values_;
};

// Linux: enum zone_stat_item, node_stat_item and numa_stat_item. A node's
// figure is the sum of its zones'.
enum class ZoneStat : u8 {
    InactiveAnon,
    ActiveAnon,
    InactiveFile,
    ActiveFile,
    Unevictable,
    SlabReclaimable,
    SlabUnreclaimable,
    RefaultAnon, // for these three pairs, see workingset.hpp
    RefaultFile,
    ActivateAnon,
    ActivateFile,
    RestoreAnon,
    RestoreFile,
    AnonPages,
    Mapped,
    FilePages,
    Dirty,
    NumaMiss,    // served here, though another node was preferred
    NumaForeign, // meant for here, and served by another node
    NumaOther,   // served here, for a CPU of another node
    Count,
};

} // namespace smm
