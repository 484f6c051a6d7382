// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/pressure/compaction/pageblocks.hpp"

namespace smm {

// Scanning a pageblock is slow, and most had nothing to give the last time either.
// So each has a bit that tells the scanners to pass it by.
//
//   [ x ][ x ][   ][ x ][   ][   ][ x ][ x ]     x: tried already
//
// Memory changes, so the bits go stale: see ScanMemory::refresh().
//
// Linux: PB_migrate_skip.
class SkipHints {
public:
    Result<> init(const Memmap& memmap)
    {
        memmap_ = &memmap;
        hints_ = TRY(Vector<bool>::zeroed(memmap.descriptors().size() >> shift()));
        return {};
    }

    bool has(const Page& page) const { return hint(page); }
    void set(const Page& page) { hint(page) = true; }
    void clear(const Page& page) { hint(page) = false; }

private:
    unsigned shift() const { return memmap_->geometry().pageblock_order.value; }
    bool& hint(const Page& page) const { return hints_[memmap_->index_of(page) >> shift()]; }

    const Memmap* memmap_ = nullptr;
    Vector<bool> hints_;
};

} // namespace smm
