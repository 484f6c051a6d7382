// SPDX-License-Identifier: GPL-2.0
#include "core/page/memmap.hpp"

#include <bit>

namespace smm {
namespace {

// Calls `visit` once with the number of each section that holds memory.
template <typename Visit>
void for_each_present_section(const Layout& layout, Visit visit)
{
    const unsigned shift = layout.section_order().value;
    Pages next = 0;
    for (const Layout::Range& range : layout.ranges()) {
        if (range.kind == RangeKind::Hole)
            continue;
        const Pages last = (range.pfns.end.value - 1) >> shift;
        for (next = max(next, range.pfns.start.value >> shift); next <= last; ++next)
            visit(static_cast<u32>(next));
    }
}

Pfn end_of_memory(const Layout& layout)
{
    Pfn end;
    for (const Layout::Range& range : layout.ranges()) {
        if (range.kind != RangeKind::Hole)
            end = range.pfns.end;
    }
    return end;
}

} // namespace

u64 Memmap::bytes_needed(const Layout& layout)
{
    const Pages section_pages = layout.section_order().pages();
    Pages pages = 0;
    for_each_present_section(layout, [&](u32) { pages += section_pages; });

    // The last section needs backing only as far as its memory goes.
    const Pages end = end_of_memory(layout).value;
    return to_bytes(pages - (round_up(end, section_pages) - end));
}

Result<> Memmap::init(const Layout& layout, Region region)
{
    const u64 bytes = bytes_needed(layout);
    if (region.size() < bytes)
        return Error(Cause::NoMemory, "the machine needs a region of {}M, and has {}M",
                     divide_up(bytes, mib), region.size() / mib);
    region_ = region.first(bytes);
    geometry_ = layout.geometry();
    section_order_ = layout.section_order();

    // Rounded up, so that every block's buddy has a descriptor.
    const auto count = size_t(round_up(to_pages(bytes), geometry_.max_order.pages()));
    const Order top = geometry_.max_order;
    storage_ = TRY(Vector<Page>::zeroed(count + size_t(top.pages())));
    pages_ = {aligned_around(storage_[size_t(top.pages()) - 1], top).head, count};
    pageblock_types_ = TRY(Vector<Relaxed<u8>>::filled(count >> geometry_.pageblock_order.value,
                                                       static_cast<u8>(MigrateType::Movable)));
    TRY(map_sections(layout));

    // What lies past the last zone is a hole too.
    const Pfn end = pfn_of(pages_.back()) + 1;
    return tile({layout.end(), end}, [](Block block) {
        block.head->set_tag({PageState::Hole, block.order, ZoneId{}});
    });
}

Result<> Memmap::map_sections(const Layout& layout)
{
    const auto sections = size_t(divide_up(layout.end().value, section_order_.pages()));
    slot_of_section_ = TRY(Vector<u32>::filled(sections, absent));
    TRY(section_of_slot_.reserve_more(sections));
    for_each_present_section(layout, [&](u32 section) {
        slot_of_section_[section] = static_cast<u32>(section_of_slot_.size());
        section_of_slot_.push_reserved(section);
    });
    return {};
}

Page* Memmap::find(Pfn pfn) const
{
    const size_t section = size_t(pfn.value) >> section_order_.value;
    if (section >= slot_of_section_.size() || slot_of_section_[section] == absent)
        return nullptr;
    const size_t index = (size_t{slot_of_section_[section]} << section_order_.value) +
                         size_t(pfn.value & (section_order_.pages() - 1));
    return index < pages_.size() ? &pages_[index] : nullptr;
}

Pfn Memmap::pfn_of(const Page& page) const
{
    const size_t index = index_of(page);
    const Pages section = section_of_slot_[index >> section_order_.value];
    return {(section << section_order_.value) + (Pages(index) & (section_order_.pages() - 1))};
}

PfnRange Memmap::pfns_of(Block block) const
{
    const Pfn start = pfn_of(*block.head);
    return {start, start + block.pages()};
}

Block Memmap::first_block_of(PfnRange pfns) const
{
    const Order aligned{unsigned(std::countr_zero(u64(pfns.start.value)))};
    const Order fitting{unsigned(std::bit_width(u64(pfns.pages()))) - 1};
    return {find(pfns.start), min(min(aligned, fitting), geometry_.max_order)};
}

Pfn Memmap::start_of_next_section(Pfn pfn) const
{
    return {round_up(pfn.value + 1, section_order_.pages())};
}

void Memmap::set_type(Block block, MigrateType type)
{
    const size_t last = pageblock_index(*(block.end() - 1));
    for (size_t pageblock = pageblock_index(*block.head); pageblock <= last; ++pageblock)
        pageblock_types_[pageblock].set(static_cast<u8>(type));
}

} // namespace smm
