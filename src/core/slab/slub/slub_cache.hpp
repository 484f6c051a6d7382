// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/slab/cache.hpp"
#include "core/slab/slub/cpu_slab.hpp"
#include "core/slab/slub/geometry.hpp"

namespace smm {

// Linux's allocator of objects. Each CPU allocates from a slab of its own, with no lock, and
// the free objects themselves hold the list of what is free. slab.hpp has the life of a slab.
//
// Linux: mm/slub.c.
class SlubCache final : public SlabCache {
public:
    SlubCache(SlabContext& context, CacheId id, const CacheSpec& spec,
              const SlubGeometry& geometry);

    // Null if another allocator serves the cache.
    static SlubCache* from(SlabCache* cache)
    {
        return cache->allocator() == ObjectAllocator::Slub ? static_cast<SlubCache*>(cache)
                                                           : nullptr;
    }

    static const SlubCache* from(const SlabCache* cache)
    {
        return from(const_cast<SlabCache*>(cache));
    }

    using SlabCache::alloc;
    void* alloc(const ObjectRequest& request) override;

    SlabMisuse free(void* object, CpuId cpu, u64 caller = 0) override
    {
        return active(cpu).push(object) ? SlabMisuse::None : free_slow(object, cpu, caller);
    }

    // The same two for a caller that runs as `cpu`. Mostly they take no locked instruction.
    [[gnu::always_inline]] void* alloc(OwnCpu cpu)
    {
        if (void* object = active(cpu.id).pop_own()) [[likely]]
            return object;
        borrow(cpu);
        return alloc(cpu.id);
    }

    [[gnu::always_inline]] SlabMisuse free(void* object, OwnCpu cpu)
    {
        FastPaths& own = fast_paths(cpu.id);
        const bool freed = own.active.push_own(object) || own.free_to_partial(object);
        return freed ? SlabMisuse::None : free_slow(object, cpu.id, 0);
    }

    FastPaths& fast_paths(CpuId cpu) const { return cpus_[cpu]; }
    ActiveSlab& active(CpuId cpu) const { return cpus_[cpu].active; }
    AreaOffset offset_of_fast_paths() const { return cpus_.offset(); }
    void borrow(OwnCpu cpu) const { cpus_[cpu.id].borrow(); }

    // free() for an object that the active slab has declined.
    SlabMisuse free_slow(void* object, CpuId cpu, u64 caller);

    SlabMisuse free_bulk(std::span<void*> objects, CpuId cpu, u64 caller = 0) override;

    // It also puts the fullest slabs first in line.
    Pages shrink(CpuId cpu) override;

    CacheUsage usage() override;
    CacheCost cost() const override;
    Result<> check() override;
    SlubLimits limits() const { return limits_; }

    Slab slab_at(Page& head) const override
    {
        const bool preferred = head.order() == layout_.preferred.order;
        return {&head, context_.pages.memmap().address_of(head) + layout_.left_pad,
                preferred ? layout_.preferred.objects : layout_.least.objects};
    }

    bool is_free(const Slab& slab, Slot slot) const override
    {
        return slots_.is_free(slab, object(slab, slot));
    }

    // For a look at a cache that nobody is using. A corrupt link leads past slab.end().
    u64 next_free(const Slab& slab, Slot slot) const { return slots_.next(object(slab, slot)); }
    const PartialList& partial(CpuId cpu) const { return cpus_[cpu].partial; }
    const PartialList& partial(NodeId node) const { return nodes_[node.value].partial; }

private:
    // Objects of one slab, linked to each other, on their way to its free list.
    struct Chain {
        Slot first;
        void* last;
        u32 length;
    };

    // slub_cache.cpp: slabs come and go.
    Result<> init() override;
    void destroy() override { const Owned<SlubCache> doomed(this); }
    void open_locked(const Slab& slab, Slot first_free, CpuId cpu)
    {
        // A slab of the least order is rare, and is served by the slow path.
        const bool fast =
            slab.objects == layout_.preferred.objects && !context_.events.has_listeners();
        active(cpu).open_locked(slab, first_free, fast);
    }
    void stop_fast_paths() override;
    Slab grow(const ObjectRequest& request, Gfp gfp);
    Page* alloc_slab_pages(const ObjectRequest& request, Gfp gfp) const;
    Slot link_in_order(const Slab& slab) const;
    Slot link_at_random(const Slab& slab);
    void discard(Page& head, CpuId cpu);
    void discard_all(List<Page>& slabs, CpuId cpu);
    [[gnu::cold]] void report_bad_link(const Slab& slab, Slot slot) const;
    NodeSlabs& home_of(const Page& head) const { return nodes_[node_of(head).value]; }

    // alloc.cpp
    void* alloc_slow(ObjectRequest request);
    void* take_from_cpu_locked(const ObjectRequest& request);
    void* take_from_nodes(const ObjectRequest& request, Gfp gfp);
    void* take_from_node(NodeId node, CpuId cpu);
    void* take_one_locked(PartialList& partial, CpuId cpu);
    void* take_from_new_slab(const ObjectRequest& request, Gfp gfp);
    Page* restock_locked(PartialList& from, CpuId cpu);
    void* activate_locked(const Slab& slab, CpuId cpu, SlabSource source);
    void* serve_locked(const Slab& slab, Slot first_free, CpuId cpu);

    // free.cpp
    SlabMisuse free_in_full(void* object, CpuId cpu, u64 caller);
    size_t free_last_and_neighbours(std::span<void*> objects, CpuId cpu);
    Slab slab_of_live(const void* object) const;
    void free_to_slab(const Slab& slab, Chain chain, CpuId cpu);
    bool try_free_on_node(const Slab& slab, SlabState before, SlabState after, CpuId cpu);
    void keep_on_cpu(Page& head, CpuId cpu);

    // drain.cpp
    Pages deactivate_locked(ActiveSlab::Taken taken, CpuId cpu);
    Pages drain_partial_locked(CpuId cpu);
    bool offer_to_node(Page& head, ListEnd end, CpuId cpu);
    bool offer_locked(PartialList& partial, Page& head, ListEnd end, CpuId cpu);
    Pages flush(CpuId cpu);
    Pages shrink_node(PartialList& partial, CpuId cpu);

    // check.cpp
    class HeldActiveSlab;
    i64 count_free(PartialList& partial) const;
    i64 count_free(CpuId cpu);
    Result<> check_active(CpuId cpu);
    Result<> check_partial(PartialList& partial, SlabPlace place, unsigned holder);
    Result<u32> check_slab(Page& head, SlabPlace place, unsigned holder) const;
    Result<u32> check_free_list(const Slab& slab, Slot first) const;

    PerCpu<CpuSlabs> cpus_;
    const Slots slots_;
    Vector<NodeSlabs> nodes_;
    const SlubLimits limits_;
};

} // namespace smm
