// SPDX-License-Identifier: GPL-2.0
// How slabs get from a CPU back to their node, and from there to the page allocator.
#include "core/slab/slub/slub_cache.hpp"

namespace smm {

// Puts the CPU's list in front of the slab's own, and lets the slab go. Returns
// the pages given back.
//
// Linux: deactivate_slab().
Pages SlubCache::deactivate_locked(ActiveSlab::Taken taken, CpuId cpu)
{
    const Slab& slab = taken.slab;
    if (!slab)
        return 0;

    const Slots::Walk list = slots_.walk(slab, taken.first_free);
    if (list.stop != slab.end())
        report_bad_link(slab, list.stop);

    const SlabState before = slab.update([&](SlabState now) {
        if (list.length == 0 || list.length > now.in_use())
            return now.at(now.first_free() == slab.end() ? SlabPlace::Full : SlabPlace::Moving);
        slots_.set_next(object(slab, list.last), now.first_free());
        return now.with_list(taken.first_free, now.in_use() - list.length).at(SlabPlace::Moving);
    });

    // A slab that others are freeing to waits at the back, where it may empty.
    const bool remote_frees = before.first_free() != slab.end();
    if (list.length == 0 && !remote_frees) {
        announce_move(*slab.head, SlabPlace::Full, cpu);
        return 0;
    }
    if (offer_to_node(*slab.head, remote_frees ? ListEnd::Back : ListEnd::Front, cpu))
        return 0;
    const Pages pages = slab.head->order().pages();
    discard(*slab.head, cpu);
    return pages;
}

// False if the slab is empty and its node has enough. The caller then discards it.
bool SlubCache::offer_to_node(Page& head, ListEnd end, CpuId cpu)
{
    PartialList& partial = home_of(head).partial;
    const Guard guard(partial.lock);
    return offer_locked(partial, head, end, cpu);
}

bool SlubCache::offer_locked(PartialList& partial, Page& head, ListEnd end, CpuId cpu)
{
    const Slab slab = slab_at(head);
    if (slab.state().in_use() == 0 && partial.count.get() >= limits_.min_partial)
        return false;

    slab.move_to(SlabPlace::NodePartial);
    partial.push_locked(head, end);
    announce_move(head, SlabPlace::NodePartial, cpu);
    return true;
}

// Returns the pages given back. Linux: __put_partials().
Pages SlubCache::drain_partial_locked(CpuId cpu)
{
    PartialList& partial = cpus_[cpu].partial;
    List<Page> surplus;
    Pages pages = 0;
    while (!partial.slabs.empty()) {
        // One taking of a node's lock serves a run of its slabs.
        NodeSlabs& home = home_of(partial.slabs.front());
        const Guard guard(home.partial.lock);
        while (!partial.slabs.empty() && &home_of(partial.slabs.front()) == &home) {
            Page& head = partial.pop_front_locked();
            if (!offer_locked(home.partial, head, ListEnd::Back, cpu)) {
                surplus.push_front(head);
                pages += head.order().pages();
            }
        }
    }
    discard_all(surplus, cpu);
    return pages;
}

// Linux: flush_cpu_slab().
Pages SlubCache::flush(CpuId cpu)
{
    CpuSlabs& own = cpus_[cpu];
    if (own.active.head() == nullptr && own.partial.count.get() == 0)
        return 0;
    const ActiveSlabGuard guard(own);
    const Pages pages = deactivate_locked(own.active.close_locked(), cpu);
    return pages + drain_partial_locked(cpu);
}

Pages SlubCache::shrink(CpuId cpu)
{
    Pages pages = 0;
    for (unsigned each = 0; each < cpus_.size(); ++each)
        pages += flush({each});
    for (NodeSlabs& node : nodes_)
        pages += shrink_node(node.partial, cpu);
    return pages;
}

// Nearly full slabs go first, so that they fill up and leave the list, while the
// others get time to empty. The lock is held for one slab at a time.
//
// Linux: __kmem_cache_do_shrink().
Pages SlubCache::shrink_node(PartialList& partial, CpuId cpu)
{
    constexpr u32 nearly_full = 32;
    std::array<List<Page>, nearly_full + 1> by_free_objects;
    List<Page> empty;
    Pages pages = 0;
    unsigned steps = 0;
    const auto breathe = [&] {
        if (++steps % 1024 == 0)
            smm_host_yield(); // even a dying caller must put the slabs back
    };

    for (i64 left = partial.count.get(); left > 0; --left, breathe()) {
        const Guard guard(partial.lock);
        if (partial.slabs.empty())
            break;
        const Slab slab = slab_at(partial.pop_front_locked());
        slab.move_to(SlabPlace::Moving);
        const u32 free = slab.objects - slab.state().in_use();
        if (free == slab.objects)
            empty.push_front(*slab.head);
        else if (free <= nearly_full)
            by_free_objects[free - 1].push_front(*slab.head);
        else
            by_free_objects.back().push_back(*slab.head);
    }

    for (List<Page>& slabs : by_free_objects) {
        for (; !slabs.empty(); breathe()) {
            Page& head = slabs.pop_front();
            if (!offer_to_node(head, ListEnd::Back, cpu))
                empty.push_front(head);
        }
    }
    for (; !empty.empty(); breathe()) {
        pages += empty.front().order().pages();
        discard(empty.pop_front(), cpu);
    }
    return pages;
}

} // namespace smm
