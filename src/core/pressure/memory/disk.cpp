// SPDX-License-Identifier: GPL-2.0
#include "core/pressure/memory/disk.hpp"

namespace smm {

Result<> Swap::resize(Pages pages)
{
    if (pages > max_pages)
        return Error(Cause::TooLarge, "swap is at most {}G", to_bytes(max_pages) / gib);
    if (free() != total())
        return Error(Cause::Busy, "{} pages are in swap; touch or free them first",
                     total() - free());

    // A host that maps large requests on demand pays only for the slots that get used.
    constexpr Pages extent_blocks = to_pages(4 * mib);
    Disk disk;
    Vector<SwapSlot> slots;
    TRY(disk.init(pages, extent_blocks));
    TRY(slots.reserve_more(size_t(pages)));
    for (Pages slot = pages; slot-- > 0;) {
        TRY(yield());
        TRY(disk.reserve(slot));
        slots.push_reserved({static_cast<unsigned>(slot)});
    }

    disk_ = std::move(disk);
    free_slots_ = std::move(slots);
    total_.set(pages);
    free_.set(pages);
    return {};
}

std::optional<SwapSlot> Swap::claim()
{
    const Guard guard(lock_);
    if (free_slots_.empty())
        return std::nullopt;
    const SwapSlot slot = free_slots_.back();
    free_slots_.truncate(free_slots_.size() - 1);
    free_.add(-1);
    return slot;
}

void Swap::release(SwapSlot slot)
{
    const Guard guard(lock_);
    free_slots_.push_reserved(slot);
    free_.add(1);
}

} // namespace smm
