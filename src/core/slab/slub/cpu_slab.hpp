// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/base/lock.hpp"
#include "core/page/counters.hpp"
#include "core/slab/slab_list.hpp"
#include "core/slab/slub/active_slab.hpp"
#include "core/slab/slub/partial_free.hpp"

namespace smm {

// Slabs that have free objects, and the lock of whoever keeps them.
struct PartialList : SlabList {
    explicit PartialList(smm_lock_rank rank) : lock(rank) {}

    SpinLock lock;
};

// All that one CPU needs to allocate and free without a lock. Filled with zeros, it declines.
struct FastPaths {
    // The CPU's own limit shows, for no more than a load, that nothing needs to watch this free.
    [[gnu::always_inline]] bool free_to_partial(void* object) const
    {
        return partial_free.try_free(object, active.own_limit());
    }

    ActiveSlab active{Slots()}; // first, so that it lies at the offset of the whole
    PartialFree partial_free;
};

struct alignas(cache_line_size) CpuSlabs : FastPaths {
    CpuSlabs(const Slots& slots, const PartialFree& short_cut)
        : FastPaths{ActiveSlab(slots), short_cut}
    {}

    // Lends the active slab's list to the caller, if it runs as this CPU and nobody wants it back.
    void borrow()
    {
        if (active.is_lent() || visitors.get() > 0)
            return;
        const Guard guard(partial.lock);
        if (visitors.get() == 0 && smm_cpu_is_mine(active.cpu().value))
            active.set_lent_locked(true);
    }

    PartialList partial{SMM_LOCK_SLAB_CPU};
    Atomic<u32> visitors;
};

// The lock of a CPU's slabs, for a holder that may change the active one. If that is lent to the
// CPU and the caller is somebody else, the CPU is first made to give it back.
//
// Linux: flush_all(), which sends work to each CPU.
class [[nodiscard]] ActiveSlabGuard : Pinned {
public:
    explicit ActiveSlabGuard(CpuSlabs& slabs)
        : slabs_(slabs), irq_state_(slabs.partial.lock.acquire())
    {
        if (is_out_of_reach()) [[unlikely]]
            recall();
    }

    ~ActiveSlabGuard() { slabs_.partial.lock.release(irq_state_); }

private:
    bool is_out_of_reach() const
    {
        return slabs_.active.is_lent() && !smm_cpu_is_mine(slabs_.active.cpu().value);
    }

    static void give_back(void* context)
    {
        CpuSlabs& slabs = *static_cast<CpuSlabs*>(context);
        const Guard guard(slabs.partial.lock);
        slabs.active.set_lent_locked(false);
    }

    [[gnu::cold, gnu::noinline]] void recall()
    {
        slabs_.visitors.add(1);
        do {
            slabs_.partial.lock.release(irq_state_);
            smm_cpu_call(slabs_.active.cpu().value, give_back, &slabs_);
            irq_state_ = slabs_.partial.lock.acquire();
        } while (is_out_of_reach());
        slabs_.visitors.subtract(1);
    }

    CpuSlabs& slabs_;
    unsigned long irq_state_;
};

// Linux: struct kmem_cache_node.
struct alignas(cache_line_size) NodeSlabs {
    void count(CpuId cpu, const Slab& slab, i64 sign)
    {
        totals.add(cpu, Total::Slabs, sign);
        totals.add(cpu, Total::Objects, sign * slab.objects);
    }

    PartialList partial{SMM_LOCK_SLAB_NODE};

    // Of all the cache's slabs on this node, wherever they are.
    enum class Total : u8 { Slabs, Objects, Count };
    SpreadCounters<Total> totals;
};

} // namespace smm
