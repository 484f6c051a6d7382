// SPDX-License-Identifier: GPL-2.0
#pragma once

namespace smm {

// A base for objects that others point into, and so must stay where they are.
struct Pinned {
    constexpr Pinned() = default;
    Pinned(const Pinned&) = delete;
    Pinned& operator=(const Pinned&) = delete;
};

} // namespace smm
