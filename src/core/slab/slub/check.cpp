// SPDX-License-Identifier: GPL-2.0
// Walks over a cache's lists: to count what is free, and to test the invariants.
#include "core/page/list_check.hpp"
#include "core/slab/slub/slub_cache.hpp"

namespace smm {

// Keeps the fast paths off a CPU's list while it is read.
class [[nodiscard]] SlubCache::HeldActiveSlab : smm::Pinned {
public:
    HeldActiveSlab(SlubCache& cache, CpuId cpu)
        : guard_(cache.cpus_[cpu]), cache_(cache), cpu_(cpu),
          taken_(cache.active(cpu).close_locked())
    {}

    ~HeldActiveSlab()
    {
        if (taken_.slab)
            cache_.open_locked(taken_.slab, taken_.first_free, cpu_);
    }

    const ActiveSlab::Taken* operator->() const { return &taken_; }

private:
    ActiveSlabGuard guard_;
    SlubCache& cache_;
    CpuId cpu_;
    ActiveSlab::Taken taken_;
};

// Linux: get_slabinfo().
CacheUsage SlubCache::usage()
{
    CacheUsage usage;
    for (NodeSlabs& node : nodes_) {
        usage.slabs += node.totals[NodeSlabs::Total::Slabs];
        usage.objects += node.totals[NodeSlabs::Total::Objects];
        usage.free_on_nodes += count_free(node.partial);
    }
    for (CpuId cpu; cpu.value < cpus_.size(); ++cpu.value)
        usage.free_on_cpus += count_free(cpu) + count_free(cpus_[cpu].partial);
    usage.free_on_nodes = min(usage.free_on_nodes, usage.objects);
    return usage;
}

CacheCost SlubCache::cost() const
{
    CacheCost cost;
    for (const NodeSlabs& node : nodes_)
        cost.shared_locks += node.partial.lock.acquisitions();
    return cost;
}

// If the walk is disturbed, the slabs seen so far stand for the rest.
//
// Linux: count_partial_free_approx().
i64 SlubCache::count_free(PartialList& partial) const
{
    if (partial.count.get() == 0)
        return 0;
    PatientGuard guard(partial.lock);
    i64 free = 0;
    i64 seen = 0;
    for (Page& head : partial.slabs) {
        free += slab_at(head).objects - SlabState::of(head).in_use();
        ++seen;
        if (!guard.step())
            return free * partial.count.get() / seen;
    }
    return free;
}

i64 SlubCache::count_free(CpuId cpu)
{
    if (active(cpu).head() == nullptr)
        return 0;
    const HeldActiveSlab held(*this, cpu);
    const Slab& slab = held->slab;
    if (!slab)
        return 0;
    return slots_.walk(slab, held->first_free).length + slab.objects - slab.state().in_use();
}

Result<> SlubCache::check()
{
    for (CpuId cpu; cpu.value < cpus_.size(); ++cpu.value) {
        if (active(cpu).head() != nullptr)
            TRY(check_active(cpu));
        TRY(check_partial(cpus_[cpu].partial, SlabPlace::CpuPartial, cpu.value));
    }
    for (unsigned node = 0; node < nodes_.size(); ++node)
        TRY(check_partial(nodes_[node].partial, SlabPlace::NodePartial, node));
    return {};
}

Result<> SlubCache::check_active(CpuId cpu)
{
    const HeldActiveSlab held(*this, cpu);
    const Slab& slab = held->slab;
    if (!slab)
        return {};
    const u32 on_slab = TRY(check_slab(*slab.head, SlabPlace::Active, cpu.value));
    const u32 on_cpu = TRY(check_free_list(slab, held->first_free));
    if (on_slab + on_cpu > slab.objects)
        return Error(Cause::Corrupt, "cache {}: CPU {} has {} free objects in a slab of {}", name(),
                     cpu, on_slab + on_cpu, slab.objects);
    return {};
}

// `holder` is the number of the CPU or node that the list belongs to.
Result<> SlubCache::check_partial(PartialList& partial, SlabPlace place, unsigned holder)
{
    PatientGuard guard(partial.lock);
    i64 slabs = 0;
    TRY(check_list(partial.slabs, context_.pages.memmap(), guard, [&](Page& head) -> Result<> {
        ++slabs;
        u32 free = TRY(check_slab(head, place, holder));
        if (free == 0)
            return Error(Cause::Corrupt, "cache {}: a full slab is on {} list {}", name(), place,
                         holder);
        // Each object was a step of the walk too.
        while (free > 0 && guard.step())
            --free;
        return {};
    }));
    if (guard.undisturbed() && slabs != partial.count.get())
        return Error(Cause::Corrupt, "cache {}: a {} list has {} slabs and counts {}", name(),
                     place, slabs, partial.count.get());
    return {};
}

// Returns the length of the slab's own free list.
Result<u32> SlubCache::check_slab(Page& head, SlabPlace place, unsigned holder) const
{
    const Pfn pfn = context_.pages.memmap().pfn_of(head);
    const SlabState state = SlabState::of(head);
    if (head.state() != PageState::Slab || state.cache() != id_)
        return Error(Cause::Corrupt, "cache {} holds pfn {}, which is not its slab", name(), pfn);

    const unsigned found =
        place == SlabPlace::NodePartial ? node_of(head).value : state.cpu().value;
    if (state.place() != place || found != holder)
        return Error(Cause::Corrupt, "cache {}: the slab at pfn {} does not know it is {} on {}",
                     name(), pfn, place, holder);

    const Slab slab = slab_at(head);
    const u32 free = TRY(check_free_list(slab, state.first_free()));
    if (free + state.in_use() != slab.objects)
        return Error(Cause::Corrupt, "cache {}: the slab at pfn {} has {} free and {} in use",
                     name(), pfn, free, state.in_use());
    return free;
}

Result<u32> SlubCache::check_free_list(const Slab& slab, Slot first) const
{
    if (first > slab.end())
        return Error(Cause::Corrupt, "cache {}: a free list starts outside its slab", name());
    const Slots::Walk list = slots_.walk(slab, first);
    if (list.stop != slab.end())
        return Error(Cause::Corrupt, "{}: cache={} object=0x{:x} offset={}",
                     SlabMisuse::CorruptFreePointer, name(),
                     context_.position_of(object(slab, list.stop)), layout_.link_offset);
    return list.length;
}

} // namespace smm
