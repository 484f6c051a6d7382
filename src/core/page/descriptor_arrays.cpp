// SPDX-License-Identifier: GPL-2.0
#include "core/page/descriptor_arrays.hpp"

namespace smm {
namespace {

Pfn end_of_memory(const Layout& layout)
{
    Pfn end;
    for (const Layout::Range& range : layout.ranges()) {
        if (range.kind != RangeKind::Hole)
            end = range.pfns.end;
    }
    return end;
}

// So that every block's buddy has a descriptor too.
PfnRange in_whole_blocks(const Layout& layout, PfnRange pfns)
{
    const Pages block = layout.geometry().max_order.pages();
    return {{round_down(pfns.start.value, block)}, {round_up(pfns.end.value, block)}};
}

// The last section needs descriptors only as far as its memory goes.
template <typename Visit>
void for_each_present_section(const Layout& layout, Visit visit)
{
    const unsigned shift = layout.section_order().value;
    const Pfn end = end_of_memory(layout);
    Pages next = 0;
    for (const Layout::Range& range : layout.ranges()) {
        if (range.kind == RangeKind::Hole)
            continue;
        const Pages last = (range.pfns.end.value - 1) >> shift;
        for (next = max(next, range.pfns.start.value >> shift); next <= last; ++next)
            visit(static_cast<u32>(next), {{next << shift}, min(Pfn{(next + 1) << shift}, end)});
    }
}

// From each node's first page to its last, with all holes between.
template <typename Visit>
void for_each_node_span(const Layout& layout, Visit visit)
{
    NodeId node;
    PfnRange span;
    for (const Layout::Range& range : layout.ranges()) {
        if (range.kind == RangeKind::Hole)
            continue;
        if (span.pages() > 0 && layout.node_with(range) != node)
            visit(node.value, std::exchange(span, {}));
        node = layout.node_with(range);
        span = {span.pages() > 0 ? span.start : range.pfns.start, range.pfns.end};
    }
    visit(node.value, span);
}

// Calls `visit` with the number and the pfns of each array, in ascending order.
template <typename Visit>
void for_each_array(const Layout& layout, Visit visit)
{
    const auto widened = [&](u32 number, PfnRange pfns) {
        visit(number, in_whole_blocks(layout, pfns));
    };
    switch (layout.memory_model()) {
    case MemoryModel::Flat:
        return widened(0, {{}, end_of_memory(layout)});
    case MemoryModel::Discontiguous:
        return for_each_node_span(layout, widened);
    case MemoryModel::Sparse:
        return for_each_present_section(layout, widened);
    }
}

} // namespace

Pages DescriptorArrays::pages_to_back(const Layout& layout)
{
    const Pfn end = end_of_memory(layout);
    Pages pages = 0;
    for_each_array(layout, [&](u32, PfnRange pfns) { pages += min(pfns.end, end) - pfns.start; });
    return pages;
}

Result<> DescriptorArrays::init(const Layout& layout)
{
    model_ = layout.memory_model();
    section_order_ = layout.section_order();

    size_t count = 0;
    for_each_array(layout, [&](u32, PfnRange) { ++count; });
    TRY(arrays_.reserve_more(count));
    for_each_array(layout, [&](u32 number, PfnRange pfns) {
        arrays_.push_reserved({pfns, descriptors_, number});
        descriptors_ += size_t(pfns.pages());
    });

    if (model_ == MemoryModel::Sparse) {
        array_of_section_ = TRY(Vector<u32>::filled(arrays_.back().number + 1, absent));
        for (u32 array = 0; array < arrays_.size(); ++array)
            array_of_section_[arrays_[array].number] = array;
    }
    return {};
}

const DescriptorArrays::Array* DescriptorArrays::holding(Pfn pfn) const
{
    const Array* array = choose_for(pfn);
    return array != nullptr && array->pfns.contains(pfn) ? array : nullptr;
}

// The step in which the models differ: none, a search of the nodes, or a shift and a table.
//
// Linux: pfn_to_nid(), __pfn_to_section().
const DescriptorArrays::Array* DescriptorArrays::choose_for(Pfn pfn) const
{
    if (model_ == MemoryModel::Flat)
        return &arrays_[0];
    if (model_ == MemoryModel::Discontiguous) {
        for (const Array& array : arrays_) {
            if (pfn < array.pfns.end)
                return &array;
        }
        return nullptr;
    }
    const u64 section = u64(pfn.value) >> section_order_.value;
    if (section >= array_of_section_.size() || array_of_section_[size_t(section)] == absent)
        return nullptr;
    return &arrays_[array_of_section_[size_t(section)]];
}

Pfn DescriptorArrays::pfn_of(size_t index) const
{
    const Array& array = array_of(index);
    return array.pfns.start + Pages(index - array.first);
}

// Sections are all of one size. There are few nodes, and a flat memmap has one array.
const DescriptorArrays::Array& DescriptorArrays::array_of(size_t index) const
{
    if (model_ == MemoryModel::Sparse)
        return arrays_[size_t(u64{index} >> section_order_.value)];
    const Array* array = &arrays_.back();
    while (array->first > index)
        --array;
    return *array;
}

} // namespace smm
