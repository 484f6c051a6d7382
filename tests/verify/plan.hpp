// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace verify {

struct QuietZone {
    unsigned node;
    bool movable;
    unsigned mib; // whole memory blocks of 128 MiB
    std::uint64_t address;

    std::uint64_t end() const { return address + (std::uint64_t{mib} << 20); }
};

// All that decides a run. The seed picks the machine as well as the requests.
struct Plan {
    // The zones lie side by side from here, where QEMU has room for DIMMs.
    static constexpr std::uint64_t first_address = std::uint64_t{4} << 30;

    // From the words SEED PAGE_REQUESTS OBJECT_REQUESTS.
    explicit Plan(std::span<char*> words);

    // The quiet nodes are 1 up to this.
    unsigned last_node() const { return zones.back().node; }
    bool has_normal_zone(unsigned node) const;
    std::uint64_t pages() const;

    std::uint64_t seed;
    std::uint64_t page_requests;
    std::uint64_t object_requests;
    unsigned cpus = 1;
    std::vector<QuietZone> zones;
};

} // namespace verify
