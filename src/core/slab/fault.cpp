// SPDX-License-Identifier: GPL-2.0
#include "core/slab/fault.hpp"

namespace smm {

Text name_of(SlabMisuse misuse)
{
    static constexpr Text names[] = {
        "no misuse", "not an object", "double free",      "interior pointer",     "wrong cache",
        "overflow",  "underflow",     "write after free", "corrupt free pointer",
    };
    return names[static_cast<size_t>(misuse)];
}

void SlabFault::describe(Writer& out) const
{
    out.print("{}:", misuse);
    if (!cache.view().empty())
        out.print(" cache={}", cache.view());
    if (object)
        out.print(" object=0x{:x} offset={}", *object, offset);
    else
        out.write(" the address is outside the region");
    if (!freed_to.view().empty())
        out.print(" freed_to={}", freed_to.view());
    if (allocated.step != 0)
        out.print(" (allocated by cpu {} at step {})", allocated.cpu, allocated.step);
    if (freed.step > allocated.step)
        out.print(" (freed by cpu {} at step {})", freed.cpu, freed.step);
}

} // namespace smm
