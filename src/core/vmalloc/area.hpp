// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/base/list.hpp"
#include "core/page/geometry.hpp"
#include "core/vmalloc/address_space.hpp"

namespace smm {

enum class AreaState : u8 {
    Changing, // being built or taken down, by a caller that has it to itself
    Mapped,
    Unpurged, // freed, but still mapped
};

// What vmallocinfo says of an area.
struct AreaInfo {
    u64 address = 0;
    Pages pages = 0;
    AreaState state = AreaState::Changing;
    FixedText<63> caller;
    std::array<u32, max_nodes> pages_on_node{};

    // With the guard page.
    u64 bytes() const { return to_bytes(pages + 1); }
};

// Linux: struct vm_struct.
struct Area : ListLink, Pinned {
    AreaInfo info;
    Extent* place = nullptr; // among the shadow's addresses
    Extent mapping;          // among the host's
    Vector<void*> frames;    // where in the region each page lies

    std::byte* memory() const { return reinterpret_cast<std::byte*>(mapping.start); }
};

} // namespace smm
