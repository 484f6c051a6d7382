// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/page/memmap.hpp"

namespace smm::cli {

// The program's stand-in for physical memory: a memfd, mapped whole. A page of
// it costs nothing until it is touched.
class MappedRegion {
public:
    static Result<MappedRegion> create(u64 bytes);

    MappedRegion() = default;
    MappedRegion(MappedRegion&& other) noexcept : region_(std::exchange(other.region_, {})) {}
    MappedRegion& operator=(MappedRegion&& other) noexcept
    {
        std::swap(region_, other.region_);
        return *this;
    }
    ~MappedRegion();

    Region region() const { return region_; }

private:
    Region region_;
};

} // namespace smm::cli
