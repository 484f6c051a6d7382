// SPDX-License-Identifier: GPL-2.0
#include "core/pressure/memory/page_lock.hpp"

namespace smm {

Result<> PageLocks::init(const Page* first)
{
    first_ = reinterpret_cast<std::uintptr_t>(first);
    for (Queue& queue : queues_)
        TRY(queue.threads.init());
    return {};
}

Result<LockTask*> PageLocks::start_task_locked(Text name, Page& page)
{
    for (LockTask& task : tasks_) {
        if (task.page != nullptr)
            continue;
        task.name.clear();
        task.name.write(name);
        task.page = &page;
        task.is_waiting = holder_locked(page) != nullptr;
        if (task.is_waiting) {
            page.set(PageFlag::Waiters);
            queues_[queue_of(page)].tasks.push_back(task);
        } else {
            lock(page); // a thread may have it, but only for a moment
            holders_.push_back(task);
        }
        return &task;
    }
    return Error(Cause::TooLarge, "at most {} tasks can hold page locks or wait for them",
                 max_tasks);
}

PageLocks::Wakeup PageLocks::end_task_locked(LockTask& task)
{
    Page& page = *std::exchange(task.page, nullptr);
    List<LockTask>::remove(task);

    // Without the flag, an unlock need not look at the table at all.
    const Wakeup wakeup =
        !task.is_waiting && page.has(PageFlag::Waiters) ? pass_on(page) : Wakeup();
    if (first_waiter(page) == nullptr)
        page.clear(PageFlag::Waiters);
    if (!task.is_waiting && wakeup.woken == nullptr)
        unlock(page);
    return wakeup;
}

// Only one waiter is woken, since only one can have the lock.
//
// Linux: folio_wake_bit(), wake_page_function().
PageLocks::Wakeup PageLocks::pass_on(Page& page)
{
    Wakeup wakeup;
    for (LockTask& waiter : queues_[queue_of(page)].tasks) {
        if (waiter.page == &page) {
            waiter.is_waiting = false;
            holders_.push_back(List<LockTask>::remove(waiter));
            wakeup.woken = &waiter;
            break;
        }
        ++wakeup.passed_over;
    }
    return wakeup;
}

LockTask* PageLocks::first_waiter(const Page& page) const
{
    for (LockTask& waiter : queues_[queue_of(page)].tasks) {
        if (waiter.page == &page)
            return &waiter;
    }
    return nullptr;
}

const LockTask* PageLocks::holder_locked(const Page& page) const
{
    if (!page.has(PageFlag::Locked))
        return nullptr;
    for (const LockTask& holder : holders_) {
        if (holder.page == &page)
            return &holder;
    }
    return nullptr;
}

Result<> PageLocks::check_locked() const
{
    for (const LockTask& task : tasks_) {
        if (task.page == nullptr)
            continue;
        const Page& page = *task.page;
        const LockTask* holder = holder_locked(page);
        if (page.state() != PageState::Lru || holder == nullptr ||
            task.is_waiting == (holder == &task))
            return Error(Cause::Corrupt, "the page of task '{}' has not exactly one holder",
                         task.name.view());
        if (page.has(PageFlag::Waiters) != (first_waiter(page) != nullptr))
            return Error(Cause::Corrupt, "the page of task '{}' disagrees with its wait queue",
                         task.name.view());
    }
    return {};
}

} // namespace smm
