// SPDX-License-Identifier: GPL-2.0
// SLAB, Bonwick's design, which was Linux's allocator before SLUB and left it in 6.8.
// Free objects wait in three ranks of stock, and move between them in batches:
//
//   a CPU's array     [ o o o o . . ]         no other CPU comes here
//        |    ^
//   the shared array  [ o o . . . . . . . ]   one for each node, under the node's lock
//        |    ^
//   the node's slabs  full:    [xxxx]
//                     partial: [xx.x] [x...]  the first of these is used up first
//                     free:    [....]
//
// Linux: mm/slab.c in 6.1, booted with `noaliencache`.
#pragma once

#include "core/slab/cache.hpp"
#include "core/slab/classic/geometry.hpp"
#include "core/slab/classic/object_array.hpp"
#include "core/slab/slab_list.hpp"

namespace smm {

class ClassicCache final : public SlabCache {
public:
    // The lock stands for Linux's turning interrupts off, since any thread may act as any CPU.
    struct alignas(cache_line_size) CpuStock {
        SpinLock lock{SMM_LOCK_SLAB_CPU};
        ObjectArray array;
    };

    // Linux: struct kmem_cache_node.
    struct alignas(cache_line_size) NodeStock {
        SlabList& list(SlabPlace place)
        {
            return place == SlabPlace::Full ? full : place == SlabPlace::NodeFree ? free : partial;
        }

        i64 slabs() const { return full.count.get() + partial.count.get() + free.count.get(); }

        SpinLock lock{SMM_LOCK_SLAB_NODE};
        ObjectArray shared;
        SlabList full;
        SlabList partial;
        SlabList free;
        Relaxed<i64> free_objects;     // in the slabs
        i64 most_free_objects = 0;     // beyond this, empty slabs are given back. Linux: free_limit
        bool needed_free_slab = false; // since the reaper last came. Linux: free_touched
        Atomic<u32> slabs_made;        // gives each new slab its colour
    };

    // `indexes` is the cache of kmalloc's that has room for an index.
    ClassicCache(SlabContext& context, CacheId id, const CacheSpec& spec,
                 const ClassicGeometry& geometry, SlabCache& indexes)
        : SlabCache(context, id, spec, geometry.layout), geometry_(geometry), indexes_(indexes)
    {}

    // Null if another allocator serves the cache.
    static const ClassicCache* from(const SlabCache* cache)
    {
        return cache->allocator() == ObjectAllocator::Slab ? static_cast<const ClassicCache*>(cache)
                                                           : nullptr;
    }

    using SlabCache::alloc;
    void* alloc(const ObjectRequest& request) override;
    SlabMisuse free(void* object, CpuId cpu, u64 caller = 0) override;
    Pages shrink(CpuId cpu) override;
    Pages reap(CpuId cpu) override;

    CacheUsage usage() override;
    CacheCost cost() const override;
    Result<> check() override;

    Slab slab_at(Page& head) const override;
    bool is_free(const Slab& slab, Slot slot) const override
    {
        return !is(object(slab, slot), Standing::Live);
    }
    bool is_in_array(const void* object) const { return is(object, Standing::InArray); }

    const ClassicGeometry& geometry() const { return geometry_; }

    // For a look at a cache that nobody is using.
    const CpuStock& stock(CpuId cpu) const { return cpus_[cpu.value]; }
    const NodeStock& stock(NodeId node) const { return nodes_[node.value]; }

    // The slab's free slots, in the order in which they will be taken.
    std::span<const u8> free_slots(const Slab& slab) const;

private:
    // An object's mark in the ledger.
    enum class Standing : u8 { InSlab, InArray, Live };

    // Slabs that have left their node, to be given back once no lock is held.
    using Surplus = List<Page>;

    bool is(const void* object, Standing standing) const
    {
        return context_.ledger.mark(object).get() == u8(standing);
    }
    void note(const void* object, Standing standing) const
    {
        context_.ledger.mark(object).set(u8(standing));
    }
    void announce(CpuId cpu, u32 count, Stock from, Stock to) const
    {
        if (count > 0)
            context_.events.emit<event::ObjectsMoved>(this, cpu, count, from, to);
    }

    // arrays.cpp: objects come and go.
    void* take_from_cpu(const ObjectRequest& request);
    void refill_locked(ObjectArray& array, CpuId cpu, Page* fresh);
    void* take_from_node(const ObjectRequest& request, NodeId node);
    void* take_from_any_node(const ObjectRequest& request);
    void* take_one(NodeStock& node, CpuId cpu, Page* fresh);
    void flush_locked(ObjectArray& array, CpuId cpu, Surplus& surplus);
    void drain_locked(ObjectArray& array, u32 count, NodeStock& node, CpuId cpu, Surplus& surplus);

    // slabs.cpp: each slab's index and list. All `_locked` here need the node's lock.
    Result<> init() override;
    void destroy() override { const Owned<ClassicCache> doomed(this); }
    Ledger::SlabFields& fields_of(const Page& head) const;
    Page* grow_on(NodeId node, const ObjectRequest& request);
    Page* grow(const ObjectRequest& request);
    void write_index(const Slab& slab);
    void list_fresh_locked(NodeStock& node, Page& head);
    Page* next_slab_locked(NodeStock& node) const;
    void* take_from_slab_locked(NodeStock& node, Page& head, CpuId cpu);
    void return_to_slabs_locked(NodeStock& node, std::span<void* const> objects, CpuId cpu,
                                Surplus& surplus);
    void relist_locked(NodeStock& node, Page& head, u32 in_use, ListEnd end, CpuId cpu);
    void retire_locked(NodeStock& node, Surplus& surplus) const;
    Pages retire_free_slabs(NodeStock& node, i64 count, CpuId cpu);
    Pages discard_all(Surplus& surplus, CpuId cpu);

    // check.cpp
    SlabFault index_fault(const Slab& slab, const u8& entry) const;
    Result<> check_array(const ObjectArray& array, NodeId node) const;
    Result<> check_node(NodeId id);
    Result<u32> check_slab(Page& head, SlabPlace place, NodeId node) const;

    const ClassicGeometry geometry_;
    SlabCache& indexes_;
    Vector<CpuStock> cpus_;
    Vector<NodeStock> nodes_;
};

} // namespace smm
