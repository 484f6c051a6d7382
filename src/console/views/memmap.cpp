// SPDX-License-Identifier: GPL-2.0
// The memory model: what its descriptors cost, and how a pfn finds its own.
#include "console/views/structures.hpp"
#include "console/views/views.hpp"

namespace smm {
namespace {

using Array = DescriptorArrays::Array;

// With 64-bit pointers.
constexpr i64 linux_descriptor_bytes = 64;

Pages holes_in(const Layout& layout, PfnRange pfns)
{
    Pages holes = pfns.pages();
    for (const Layout::Range& range : layout.ranges()) {
        if (range.kind != RangeKind::Hole)
            holes -= max(min(range.pfns.end, pfns.end) - max(range.pfns.start, pfns.start), 0);
    }
    return holes;
}

void print_name(Writer& out, MemoryModel model, const Array& array)
{
    if (model == MemoryModel::Flat)
        out.write("mem_map");
    else
        out.print("{} {}", model == MemoryModel::Sparse ? "section" : "node", array.number);
}

void print_choice(Writer& out, const DescriptorArrays& arrays, Pfn pfn)
{
    const unsigned shift = arrays.section_order().value;
    switch (arrays.model()) {
    case MemoryModel::Flat:
        return out.write("there is one array");
    case MemoryModel::Discontiguous:
        return out.write("search the nodes");
    case MemoryModel::Sparse:
        return out.print("{} >> {} = {}", pfn, shift, pfn.value >> shift);
    }
}

} // namespace

Result<> print_memmap(Machine& machine, Writer& out)
{
    constexpr size_t most_listed = 64;
    const Layout& layout = machine.pages().layout();
    const DescriptorArrays& arrays = machine.pages().memmap().arrays();

    const auto descriptors = Pages(arrays.descriptors());
    const Pfn end = arrays.all().back().pfns.end;
    const Pages memory = end.value - holes_in(layout, {{}, end});
    out.print("model={} arrays={} descriptors={} wasted={} linux_kib={}\n", arrays.model(),
              arrays.all().size(), descriptors, descriptors - memory,
              divide_up(descriptors * linux_descriptor_bytes, i64(kib)));

    for (const Array& array : arrays.all().first(min(arrays.all().size(), most_listed))) {
        print_name(out, arrays.model(), array);
        out.print(": pfns {}-{} descriptors={} wasted={}\n", array.pfns.start,
                  array.pfns.end.value - 1, array.pfns.pages(), holes_in(layout, array.pfns));
    }
    if (arrays.all().size() > most_listed)
        out.print("and {} more\n", arrays.all().size() - most_listed);
    return {};
}

// sparse: 9000 >> 11 = 4; section 4 starts at pfn 8192; entry 808
void print_pfn_to_page(const Memmap& memmap, Writer& out, Pfn pfn)
{
    const DescriptorArrays& arrays = memmap.arrays();
    out.print("{}: ", arrays.model());
    print_choice(out, arrays, pfn);

    const Array* array = arrays.holding(pfn);
    if (array == nullptr)
        return out.print("; pfn {} has no descriptor\n", pfn);
    out.write("; ");
    print_name(out, arrays.model(), *array);
    const bool is_hole = memmap.head_of(memmap[pfn]).state() == PageState::Hole;
    out.print(" starts at pfn {}; entry {}{}\n", array->pfns.start, pfn - array->pfns.start,
              is_hole ? " - it describes a hole" : "");
}

} // namespace smm
