// SPDX-License-Identifier: GPL-2.0
#include "core/pressure/memory/fault.hpp"

#include "core/pressure/lru/usage.hpp"
#include "core/pressure/lru/workingset.hpp"
#include "core/pressure/memory/resident.hpp"
#include "core/pressure/memory/user_memory.hpp"

namespace smm {
namespace {

using Place = Mapping::Entry::Place;

Error damaged(const Mapping& mapping, u32 index)
{
    return {Cause::Corrupt, "page {} of '{}' does not hold what was written to it", index,
            mapping.name.view()};
}

// One touch. Vm::lock is let go while a page is allocated, since that may
// reclaim, and again while the data is used, which only the page's lock guards.
class Fault {
public:
    Fault(Vm& vm, Mapping& mapping, u32 index, Access access, CpuId cpu)
        : vm_(vm), mapping_(mapping), entry_(mapping.entries[index]), request_(mapping.request),
          index_(index), access_(access)
    {
        request_.cpu = cpu;
    }

    Result<Touched> run()
    {
        std::optional<Touched> outcome = TRY(look_up());
        if (!outcome)
            outcome = complete(vm_.pages.alloc(request_));
        if (locked_page_ != nullptr)
            TRY(use_data());
        return *outcome;
    }

private:
    // Empty if a page has to be allocated.
    Result<std::optional<Touched>> look_up()
    {
        const MutexGuard guard(vm_.lock);
        if (access_ == Access::Write && !mapping_.is_anon())
            TRY(mapping_.disk.reserve(index_));
        if (!mapping_.users.empty())
            request_.process = mapping_.users[0]->id;
        return settle_without_new_page_locked();
    }

    std::optional<Touched> settle_without_new_page_locked()
    {
        if (mapping_.orphaned)
            return Touched::Killed;
        if (entry_.place == Place::Removed)
            return Touched::Removed;
        if (entry_.page == nullptr)
            return std::nullopt;
        begin_access_locked(*entry_.page);
        return Touched::Resident;
    }

    // Anything may have happened while `page` was being allocated.
    Touched complete(Page* page)
    {
        const MutexGuard guard(vm_.lock);
        const std::optional<Touched> outcome =
            exit_if_dying_locked() ? Touched::Killed : settle_without_new_page_locked();
        if (page == nullptr)
            return outcome.value_or(Touched::NoMemory);
        if (outcome) {
            vm_.pages.release(*page, request_.cpu);
            return *outcome;
        }
        page_in_locked(vm_, mapping_, index_, *page);
        join_lru_locked(*page);
        // Only now, so that the refault was judged with swap as full as it found it.
        release_swap_slot_locked(vm_, mapping_, index_);
        begin_access_locked(*page);
        return Touched::FaultedIn;
    }

    // Linux: filemap_add_folio(), folio_add_lru().
    void join_lru_locked(Page& page)
    {
        // That write() replaces a page says nothing of whether it should have stayed.
        const ShadowEntry shadow = std::exchange(entry_.shadow, {});
        if (access_ == Access::Read || is_mapped(page))
            note_refault_locked(vm_, page, shadow);

        // A process has stalled for it, so among generations it starts young.
        if (is_mapped(page) && vm_.node_of(page).lru.is_generational())
            page.set(PageFlag::Active);
        send_to_lru_locked(vm_, page, request_.cpu);
    }

    // A process's accesses are seen only when reclaim looks at its page tables. A read()
    // is seen at once, and a write() is not counted as a use.
    void note_use_locked(Page& page)
    {
        if (is_mapped(page))
            page.set(PageFlag::Young);
        else if (access_ == Access::Read)
            mark_accessed_locked(vm_, page, request_.cpu);
        drain_arrivals_locked(vm_, request_.cpu);
    }

    // The OOM killer's signal takes effect on the way back to user space.
    bool exit_if_dying_locked()
    {
        Process* process = vm_.processes.find(request_.process);
        if (process == nullptr || !process->dying)
            return false;
        end_process_locked(vm_, *process, request_.cpu);
        return true;
    }

    void begin_access_locked(Page& page)
    {
        vm_.page_locks.lock(page);
        locked_page_ = &page;
        version_ = entry_.version;
        note_use_locked(page);
        if (access_ == Access::Write) {
            mark_dirty_locked(vm_, page);
            ++entry_.version;
        }
    }

    Result<> use_data()
    {
        std::byte* data = vm_.data_of(*locked_page_);
        const bool intact = Contents(mapping_.serial, index_, version_).found_in(data);
        if (intact && access_ == Access::Write)
            Contents(mapping_.serial, index_, version_ + 1).write_to(data);
        vm_.page_locks.unlock(*locked_page_);
        if (!intact)
            return damaged(mapping_, index_);
        return {};
    }

    Vm& vm_;
    Mapping& mapping_;
    Mapping::Entry& entry_;
    Request request_;
    u32 index_;
    Access access_;
    Page* locked_page_ = nullptr;
    u32 version_ = 0;
};

bool is_intact(Vm& vm, const Mapping& mapping, u32 index)
{
    const Mapping::Entry& entry = mapping.entries[index];
    const Contents expected = mapping.contents_of(index);
    if (entry.page != nullptr) {
        // A task that holds the lock keeps writers away as well as we could.
        if (vm.page_locks.holder_locked(*entry.page) != nullptr)
            return expected.found_in(vm.data_of(*entry.page));
        vm.page_locks.lock(*entry.page);
        const bool intact = expected.found_in(vm.data_of(*entry.page));
        vm.page_locks.unlock(*entry.page);
        return intact;
    }
    if (entry.place == Place::Swap)
        return expected.found_in(vm.swap[entry.slot]);
    if (entry.place == Place::Disk)
        return expected.found_in(mapping.disk[index]);
    return entry.place == Place::Removed || entry.version == 0;
}

} // namespace

Result<Touched> touch(Vm& vm, Mapping& mapping, u32 index, Access access, CpuId cpu)
{
    return Fault(vm, mapping, index, access, cpu).run();
}

Result<> verify_locked(Vm& vm, const Mapping& mapping)
{
    for (u32 index = 0; index < mapping.entries.size(); ++index) {
        TRY(yield());
        if (!is_intact(vm, mapping, index))
            return damaged(mapping, index);
    }
    return {};
}

} // namespace smm
