// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/base/lock.hpp"
#include "core/page/memmap.hpp"

namespace smm {

// Calls `visit` with each page on a list that may be corrupt. No link is
// followed before it is known to point at a descriptor. Each must also point
// back to where it came from, which a cycle can't do where it closes, so the
// walk always ends. It ends early, with no error, if `guard.step()` says so.
template <typename Pace, typename Visit>
Result<> check_list(const List<Page>& list, const Memmap& memmap, Pace& guard, Visit visit)
{
    const ListLink* const head = &list.head();
    for (const ListLink* at = head; guard.step();) {
        ListLink* const next = at->next;
        const i64 pfn = at == head ? -1 : memmap.pfn_of(static_cast<const Page&>(*at)).value;
        if (next != head && !memmap.is_descriptor(next))
            return at == head ? Error(Cause::Corrupt, "a list's head points outside the memmap")
                              : Error(Cause::Corrupt, "pfn {} links outside the memmap", pfn);
        if (next->prev != at)
            return at == head
                       ? Error(Cause::Corrupt, "a list is broken at its head")
                       : Error(Cause::Corrupt, "a list is broken or cyclic after pfn {}", pfn);
        if (next == head)
            break;
        TRY(visit(static_cast<Page&>(*next)));
        at = next;
    }
    return {};
}

} // namespace smm
