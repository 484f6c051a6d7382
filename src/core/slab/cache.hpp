// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/slab/context.hpp"
#include "core/slab/cpu_slab.hpp"
#include "core/slab/debug.hpp"

namespace smm {

// The figures of one cache. They are exact while nobody uses it.
struct CacheUsage {
    i64 slabs = 0;
    i64 objects = 0;
    i64 free_on_nodes = 0; // in the slabs on the nodes' partial lists
    i64 free_on_cpus = 0;  // in active and CPU-partial slabs. slabinfo calls these active

    i64 live() const { return objects - free_on_nodes - free_on_cpus; }
};

// Hands out objects of one size. Any thread may allocate and free as any CPU of
// the machine, in an interrupt too if the request does not sleep.
//
// Linux: struct kmem_cache, and mm/slub.c.
class SlabCache : public ListLink, Pinned {
public:
    SlabCache(SlabContext& context, CacheId id, const CacheSpec& spec, const CacheLayout& layout);

    // An object, or null. Linux: kmem_cache_alloc().
    [[gnu::always_inline]] void* alloc(CpuId cpu, Gfp gfp = gfp_kernel, u64 caller = 0)
    {
        if (void* object = alloc_fast(cpu, gfp)) [[likely]]
            return object;
        return alloc_on_any_node(cpu, gfp, caller);
    }

    // The same, in full. The node, if there is one, must exist.
    //
    // Linux: kmem_cache_alloc_node().
    void* alloc(const ObjectRequest& request);

    // `object` may be any pointer at all. Misuse also goes in the fault log.
    //
    // Linux: kmem_cache_free().
    [[gnu::always_inline]] SlabMisuse free(void* object, CpuId cpu, u64 caller = 0)
    {
        return free_fast(object, cpu) ? SlabMisuse::None : free_slow(object, cpu, caller);
    }

    // The fast paths alone. Where one declines, nothing has changed.
    [[gnu::always_inline]] void* alloc_fast(CpuId cpu, Gfp gfp)
    {
        return gfp.has(GfpFlag::Zero) ? nullptr : active(cpu).pop();
    }

    [[gnu::always_inline]] bool free_fast(void* object, CpuId cpu)
    {
        return active(cpu).push(object);
    }

    ActiveSlab& active(CpuId cpu) const { return cpus_[cpu.value].active; }

    // The next commonest free, in one compare-and-swap: a sound object of a partial
    // slab of the preferred order, which stays where it is. Where it declines,
    // nothing has changed.
    [[gnu::always_inline]] bool free_to_partial(void* object)
    {
        const u64 position = reinterpret_cast<std::uintptr_t>(object) - short_cut_.region;
        if (position >= short_cut_.region_bytes || context_.events.has_listeners())
            return false;

        const u64 offset = position & short_cut_.slab_mask;
        const Slab slab{&short_cut_.descriptors[(position - offset) >> page_shift],
                        static_cast<std::byte*>(object) - offset};
        const u64 slot = slots_.slot_at(slab, object);
        if (slot >= short_cut_.objects || slab.head->tag().without_zone() != short_cut_.tag)
            return false;

        // A node may have to give an empty slab back, which takes its lock. A CPU keeps it.
        const SlabState before = slab.state();
        if (before.partial_mark() != short_cut_.partial_mark)
            return false;
        if (!before.has_several_in_use()) [[unlikely]] {
            if (before.in_use() == 0 || before.place() == SlabPlace::NodePartial)
                return false;
        }

        const Slots::Link link = slots_.link_of(object);
        if (slots_.next(link) <= short_cut_.objects)
            return false;
        slots_.set_next(link, before.first_free());
        if (slab.replace(before, before.with_freed(slot))) [[likely]]
            return true;
        Slots::wipe(link);
        return false;
    }

    // free() without free_fast().
    SlabMisuse free_slow(void* object, CpuId cpu, u64 caller);

    // free() without free_fast() and free_to_partial().
    SlabMisuse free_in_full(void* object, CpuId cpu, u64 caller);

    // Fills all of `objects`, or keeps none. Linux: kmem_cache_alloc_bulk().
    bool alloc_bulk(const ObjectRequest& request, std::span<void*> objects);

    // Frees all that it can, and returns the first misuse. It reorders `objects`.
    //
    // Linux: kmem_cache_free_bulk().
    SlabMisuse free_bulk(std::span<void*> objects, CpuId cpu, u64 caller = 0);

    // Takes every CPU's slabs away, gives back the empty ones, and puts the
    // fullest first in line. Returns the pages given back. It may sleep.
    //
    // Linux: kmem_cache_shrink().
    Pages shrink(CpuId cpu);

    // These may sleep.
    CacheUsage usage();
    Result<> check();

    Text name() const { return name_.view(); }
    CacheId id() const { return id_; }
    SlabFlags flags() const { return flags_; }
    const CacheLayout& layout() const { return layout_; }
    bool is_debugged() const { return flags_.any(slab_debug_flags); }

    // The largest size that any of its users asked for.
    size_t object_size() const { return object_size_.get(); }

    // How many create() calls it answers: more than 1 once it is merged.
    unsigned users() const { return users_; }

    // Whether a later create() may be answered with this cache.
    bool is_mergeable() const { return !flags_.any(slab_never_merged) && constructor_ == nullptr; }

    ZoneStat page_stat() const
    {
        return flags_.has(SlabFlag::ReclaimAccount) ? ZoneStat::SlabReclaimable
                                                    : ZoneStat::SlabUnreclaimable;
    }

    // The last thing that a failing `request` asks of the page allocator.
    Request least_page_request(const ObjectRequest& request) const;

    // `head` must be that of one of this cache's slabs.
    Slab slab_at(Page& head) const
    {
        const bool preferred = head.order() == layout_.preferred.order;
        return {&head, context_.pages.memmap().address_of(head) + layout_.left_pad,
                preferred ? layout_.preferred.objects : layout_.least.objects};
    }

    std::byte* object(const Slab& slab, Slot slot) const { return slots_.object(slab, slot); }
    bool is_free(const Slab& slab, Slot slot) const
    {
        return slots_.is_free(slab, object(slab, slot));
    }

    // For a look at a cache that nobody is using. A corrupt link leads past slab.end().
    u64 next_free(const Slab& slab, Slot slot) const { return slots_.next(object(slab, slot)); }
    const PartialList& partial(CpuId cpu) const { return cpus_[cpu.value].partial; }
    const PartialList& partial(NodeId node) const { return nodes_[node.value].partial; }

    // The slot that holds `address`; the last one, for the slab's leftover bytes.
    Slot slot_around(const Slab& slab, const void* address) const;

    // The first red zone or poison in `slab` that has been written to.
    std::optional<SlabFault> find_damage(const Slab& slab) const;

    const ObjectGuards& guards() const { return guards_; }

private:
    friend class SlabAllocator;
    friend class SlabEvents;

    // Objects of one slab, linked to each other, on their way to its free list.
    struct Chain {
        Slot first;
        void* last;
        u32 length;
    };

    // What free_to_partial() needs, without a pointer to follow.
    struct ShortCut {
        std::uintptr_t region;
        u64 region_bytes; // 0 for a cache with debug flags, which must not take it
        Page* descriptors;
        u64 slab_mask;
        u64 objects;
        u64 partial_mark;
        u16 tag;
    };

    // cache.cpp: slabs come and go.
    Result<> init();
    void open_locked(const Slab& slab, Slot first_free, CpuId cpu)
    {
        // A slab of the least order is rare, and is served by the slow path.
        const bool fast =
            slab.objects == layout_.preferred.objects && !context_.events.has_listeners();
        active(cpu).open_locked(slab, first_free, fast);
    }
    void stop_fast_paths();
    Slab grow(const ObjectRequest& request, Gfp gfp);
    Page* alloc_slab_pages(const ObjectRequest& request, Gfp gfp) const;
    Slot link_in_order(const Slab& slab) const;
    Slot link_at_random(const Slab& slab);
    void discard(Page& head, CpuId cpu);
    void discard_all(List<Page>& slabs, CpuId cpu);
    void prepare_objects(const Slab& slab) const;
    void announce_move(Page& head, SlabPlace to, CpuId cpu) const
    {
        context_.events.emit(event::SlabMoved{this, cpu, &head, to});
    }
    NodeId node_of(const Page& head) const { return context_.pages.zone_of(head).node(); }
    NodeSlabs& home_of(const Page& head) const { return nodes_[node_of(head).value]; }

    // cache_alloc.cpp
    void* alloc_on_any_node(CpuId cpu, Gfp gfp, u64 caller);
    void* alloc_slow(ObjectRequest request);
    void* take_from_cpu_locked(const ObjectRequest& request);
    void* take_from_nodes(const ObjectRequest& request, Gfp gfp);
    void* take_from_node(NodeId node, CpuId cpu);
    void* take_from_new_slab(const ObjectRequest& request, Gfp gfp);
    Page* restock_locked(PartialList& from, CpuId cpu);
    void* activate_locked(const Slab& slab, CpuId cpu, SlabSource source);
    void* serve_locked(const Slab& slab, Slot first_free, CpuId cpu);

    // cache_free.cpp
    size_t free_last_and_neighbours(std::span<void*> objects, CpuId cpu);
    Slab slab_of_live(const void* object) const;
    void free_to_slab(const Slab& slab, Chain chain, CpuId cpu);
    bool try_free_on_node(const Slab& slab, SlabState before, SlabState after, CpuId cpu);
    void keep_on_cpu(Page& head, CpuId cpu);

    // cache_drain.cpp
    Pages deactivate_locked(ActiveSlab::Taken taken, CpuId cpu);
    Pages drain_partial_locked(CpuId cpu);
    enum class End : u8 { Front, Back };
    bool offer_to_node(Page& head, End end, CpuId cpu);
    Pages flush(CpuId cpu);
    Pages shrink_node(PartialList& partial, CpuId cpu);

    // cache_debug.cpp
    void* take_one_locked(PartialList& partial, CpuId cpu);
    void inspect_allocated(std::byte* object, const ObjectRequest& request);
    SlabMisuse inspect_freed(std::byte* object, CpuId cpu, u64 caller);
    SlabFault fault_at(const std::byte* object, SlabMisuse misuse, i64 offset) const;
    [[gnu::cold]] SlabMisuse report(const std::byte* object, SlabMisuse misuse, i64 offset) const;
    [[gnu::cold]] SlabMisuse report_bad_free(const void* address) const;
    [[gnu::cold]] void report_bad_link(const Slab& slab, Slot slot) const;

    // cache_check.cpp
    class HeldActiveSlab;
    i64 count_free(PartialList& partial) const;
    i64 count_free(CpuId cpu);
    Result<> check_active(CpuId cpu);
    Result<> check_partial(PartialList& partial, SlabPlace place, unsigned holder);
    Result<u32> check_slab(Page& head, SlabPlace place, unsigned holder) const;
    Result<u32> check_free_list(const Slab& slab, Slot first) const;

    SlabContext& context_;
    Vector<CpuSlabs> cpus_;
    const Slots slots_;
    ShortCut short_cut_{};

    Vector<NodeSlabs> nodes_;
    const CacheId id_;
    const SlabFlags flags_;
    const CacheLayout layout_;
    Relaxed<u32> object_size_;
    unsigned users_ = 1;
    void (*const constructor_)(void*);
    const ObjectGuards guards_;
    const CacheName name_;

    Atomic<u64> shuffle_seed_;
    Atomic<u64> debug_steps_;
};

} // namespace smm
