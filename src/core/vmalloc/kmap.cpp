// SPDX-License-Identifier: GPL-2.0
#include "core/vmalloc/kmap.hpp"

namespace smm {
namespace {

// The kernel's gigabyte of addresses, less 128 MiB for vmalloc and the window. Linux: MAXMEM.
constexpr u64 largest_direct_map = 896 * mib;

} // namespace

Result<> Kmap::boot()
{
    const Layout& layout = pages_.layout();
    const bool has_highmem = layout.has_zone(ZoneType::HighMem);
    for (const Layout::ZoneSpan& zone : layout.zones()) {
        if (!has_highmem || is_lowmem(zone.type))
            lowmem_end_ = zone.pfns.end;
    }
    if (has_highmem)
        slots_ = TRY(Vector<Slot>::filled(layout.kmap_slots()));
    return {};
}

Result<> Kmap::validate() const
{
    if (!is_32_bit())
        return {};
    if (to_bytes(direct_map_pages()) > largest_direct_map)
        return Error(Cause::TooLarge,
                     "a 32-bit kernel maps at most {}M directly, and this machine's lower zones "
                     "end at {}K",
                     largest_direct_map / mib, to_kib(direct_map_pages()));
    for (const Layout::ZoneSpan& zone : pages_.layout().zones()) {
        if (!is_lowmem(zone.type) && zone.pfns.start < lowmem_end_)
            return Error(Cause::Invalid,
                         "node {}'s {} zone lies below a lower zone, inside the direct map",
                         zone.node, zone.type);
    }
    return {};
}

Result<std::optional<u64>> Kmap::map(Page& page)
{
    TRY(validate());
    if (const Pfn pfn = pages_.memmap().pfn_of(page); pfn < lowmem_end_)
        return std::optional(direct_map_start() + to_bytes(pfn.value));

    std::optional<size_t> slot = slot_of(page);
    if (!slot)
        slot = next_free_slot();
    if (!slot)
        return std::optional<u64>();
    slots_[*slot] = {&page, max(slots_[*slot].count, 1) + 1};
    return std::optional(address_of_slot(*slot));
}

void Kmap::unmap(u64 address)
{
    if (const std::optional<size_t> slot = slot_at(address))
        --slots_[*slot].count;
}

const Page* Kmap::translate(u64 address) const
{
    if (const std::optional<size_t> slot = slot_at(address))
        return slots_[*slot].page;

    const Memmap& memmap = pages_.memmap();
    const Pfn pfn{to_pages(address - direct_map_start())};
    Page* page = address >= direct_map_start() && pfn < lowmem_end_ ? memmap.find(pfn) : nullptr;
    if (page == nullptr)
        return nullptr;
    const PageState state = memmap.head_of(*page).state();
    return state == PageState::Hole || state == PageState::Offline ? nullptr : page;
}

bool Kmap::is_in_use(Block block) const
{
    for (const Slot& slot : slots_) {
        if (slot.has_users() && slot.page >= block.head && slot.page < block.end())
            return true;
    }
    return false;
}

std::optional<size_t> Kmap::slot_at(u64 address) const
{
    if (address < window_start || address >= address_of_slot(slots_.size()))
        return std::nullopt;
    return size_t(to_pages(address - window_start));
}

// Linux keeps a hash table for this: page_address_htable[].
std::optional<size_t> Kmap::slot_of(const Page& page) const
{
    for (size_t slot = 0; slot < slots_.size(); ++slot) {
        if (slots_[slot].page == &page)
            return slot;
    }
    return std::nullopt;
}

std::optional<size_t> Kmap::first_free_slot(size_t from) const
{
    for (size_t slot = from; slot < slots_.size(); ++slot) {
        if (slots_[slot].count == 0)
            return slot;
    }
    return std::nullopt;
}

// Linux: map_new_virtual().
std::optional<size_t> Kmap::next_free_slot()
{
    std::optional<size_t> slot = first_free_slot(latest_ + 1);
    if (!slot) {
        flush();
        slot = first_free_slot(0);
    }
    latest_ = slot.value_or(slots_.size() - 1);
    return slot;
}

// Linux: flush_all_zero_pkmaps().
void Kmap::flush()
{
    bool cleared = false;
    for (Slot& slot : slots_) {
        if (slot.count == 1) {
            slot = {};
            cleared = true;
        }
    }
    flushes_ += cleared ? 1 : 0;
}

Result<> Kmap::check() const
{
    const Memmap& memmap = pages_.memmap();
    for (size_t number = 0; number < slots_.size(); ++number) {
        const Slot& slot = slots_[number];
        if ((slot.page == nullptr) != (slot.count == 0))
            return Error(Cause::Corrupt, "kmap slot {} disagrees with its count of {}", number,
                         slot.count);
        if (slot.page == nullptr)
            continue;
        const Pfn pfn = memmap.pfn_of(*slot.page);
        if (pfn < lowmem_end_ || slot_of(*slot.page) != number)
            return Error(Cause::Corrupt, "pfn {} has kmap slot {}, and another address too", pfn,
                         number);
        if (slot.has_users() && memmap.head_of(memmap[pfn]).state() != PageState::Allocated)
            return Error(Cause::Corrupt, "pfn {} is in use through kmap, and is not allocated",
                         pfn);
    }
    return {};
}

} // namespace smm
