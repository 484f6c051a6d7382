// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/base/hints.hpp"
#include "core/base/lock.hpp"
#include "core/page/events.hpp"
#include "core/page/pcp_sizer.hpp"

namespace smm {

class Zone;

// What went through one path of a zone. The lock of that path guards it, so
// counting needs no atomic step.
struct Traffic {
    Relaxed<Pages> requests;
    Relaxed<Pages> allocated;
    Relaxed<Pages> freed;

    void count_alloc(Order order)
    {
        requests.add(1);
        allocated.add(order.pages());
    }
};

// One CPU's cache of free blocks from one zone. Most requests end here, and
// never take the zone's lock. Each list is a stack: the block freed last is the
// likeliest to be in the CPU's cache, so it is handed out first, and drains
// take from the cold end.
//
//   alloc, free <-> [ hot  ...  cold ] <- refill
//                                      -> drain
//
// Linux: struct per_cpu_pages.
class alignas(cache_line_size) PerCpuPages {
public:
    // Orders 0 to 3 have a list for each ordinary type. Huge pages have two:
    // movable, and not.
    static constexpr size_t small_lists = (costly_order.value + 1) * ordinary_migrate_types;
    static constexpr size_t list_count = small_lists + 2;

    // Linux: pcp_allowed_order().
    static bool caches(Order order, Geometry geometry)
    {
        return order <= costly_order || order == geometry.pageblock_order;
    }

    // Linux: order_to_pindex().
    static size_t list_for(Order order, MigrateType type)
    {
        if (order <= costly_order)
            return order.value * ordinary_migrate_types + index_of(type);
        return small_lists + (type == MigrateType::Movable ? 1 : 0);
    }

    static Order order_of(size_t list, Geometry geometry)
    {
        return list < small_lists ? Order{unsigned(list / ordinary_migrate_types)}
                                  : geometry.pageblock_order;
    }

    void attach(Zone& zone, CpuId cpu);
    void set_limits(PcpLimits limits);

    // Null if the list is empty and the zone can't refill it.
    //
    // Linux: rmqueue_pcplist().
    Page* take(const Demand& demand);

    // The same with no refill. If the list is empty, nothing has changed.
    [[gnu::always_inline]] Page* take_if_stocked(Order order, MigrateType type)
    {
        List<Page>& list = held_whole(lists_[list_for(order, type)]);
        const Guard guard(lock_);
        if (list.empty()) [[unlikely]]
            return nullptr;
        sizer_.note_alloc();
        return never_null(&pop_locked(list, order));
    }

    // Puts the block first on the list for `type`, which must be ordinary.
    //
    // Linux: free_unref_page_commit().
    void give(Block block, MigrateType type);

    // The same inline, while nobody listens. It is defined in short_cuts.hpp.
    [[gnu::always_inline]] inline void give_unwatched(Block block, MigrateType type);

    // Linux: drain_pages_zone().
    void drain();
    void decay();

    Pages count() const { return count_.get(); }
    PcpSizer sizer() const;
    const Traffic& traffic() const { return traffic_; }
    SpinLock& lock() const { return lock_; }
    const List<Page>& list_locked(size_t index) const { return lists_[index]; }

private:
    Page& pop_locked(List<Page>& list, Order order)
    {
        Page& page = list.pop_front();
        page.change_state(PageState::PerCpu, PageState::Allocated);
        count_.add(-order.pages());
        traffic_.count_alloc(order);
        return page;
    }

    // True if a calm zone needs nothing more.
    [[gnu::always_inline]] bool push_locked(List<Page>& list, Block block)
    {
        block.head->change_state(PageState::Allocated, PageState::PerCpu);
        list.push_front(*block.head);
        count_.add(block.pages());
        traffic_.freed.add(block.pages());
        return sizer_.note_free(block.pages(), count_.get_locked());
    }

    void finish_give_locked(List<Page>& list);
    void finish_give_and_unlock(List<Page>& list, unsigned long irq_state);
    void refuse_locked(List<Page>& list);
    void return_to_zone_locked(Page& head);
    void refill_locked(List<Page>& list, const Demand& demand);
    Pages refill_in_runs_locked(List<Page>& list, const Demand& demand, Pages blocks);
    void drain_locked(Pages pages, size_t first_list);
    void drain_list_locked(List<Page>& list, Pages target);

    mutable SpinLock lock_{SMM_LOCK_PCP}; // first, so that its address needs no register
    Zone* zone_ = nullptr;
    const PageEvents* events_ = nullptr;
    CpuId cpu_;
    Relaxed<Pages> count_;
    PcpSizer sizer_;
    Traffic traffic_;
    std::array<List<Page>, list_count> lists_;
};

} // namespace smm
