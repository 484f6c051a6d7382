// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/base/sleep.hpp"
#include "core/page/page.hpp"

namespace smm {

// A page's lock is one flag. It is held while the page's contents are read or
// written, and keeps reclaim and migration away. A wait queue for each page
// would double the descriptor, and few pages are ever waited for, so all share
// a small hashed table. A waiter that is woken for another page sleeps again.
//
// Linux: folio_lock(), folio_wait_table[].
class PageLocks {
public:
    Result<> init()
    {
        for (WaitQueue& queue : queues_)
            TRY(queue.init());
        return {};
    }

    static bool try_lock(Page& page) { return !page.set(PageFlag::Locked); }

    void lock(Page& page) const
    {
        while (!try_lock(page)) {
            page.set(PageFlag::Waiters);
            queue_of(page).wait_until(
                [&page] { return !page.flags().has(PageFlag::Locked | PageFlag::Waiters); });
        }
    }

    void unlock(Page& page) const
    {
        if (page.clear_all(PageFlag::Locked | PageFlag::Waiters).has(PageFlag::Waiters))
            queue_of(page).wake_all();
    }

private:
    const WaitQueue& queue_of(const Page& page) const
    {
        return queues_[reinterpret_cast<std::uintptr_t>(&page) / sizeof(Page) % queues_.size()];
    }

    std::array<WaitQueue, 17> queues_;
};

} // namespace smm
