// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/base/lock.hpp"
#include "core/slab/slab_list.hpp"
#include "core/slab/slub/slots.hpp"

namespace smm {

class SlubCache;

// Slabs that have free objects, and the lock of whoever keeps them.
struct PartialList : SlabList {
    explicit PartialList(smm_lock_rank rank) : lock(rank) {}

    SpinLock lock;
};

// The slab that one CPU allocates from, and that CPU's list of its free objects.
//
// pop() and push() take no lock. Each reads one word, does its work, and stores
// the word again only if nothing has happened in between:
//
//   [ transaction id: 48 bits ][ first free slot: 16 bits ]
//
// Every change counts the id up, so an interrupt that takes two objects and
// gives back the first is noticed, though the same slot is first again.
//
// The fast paths test no flag. Whatever must keep them off, such as a listener,
// sets their limit to 0, so that no slot is within it. The limit is 0 from before
// the word is closed until after it is opened.
//
// Linux: struct kmem_cache_cpu.
class ActiveSlab {
public:
    constexpr explicit ActiveSlab(const Slots& slots) : slots_(slots) {}

    void attach(SlubCache& cache, CpuId cpu)
    {
        cache_ = &cache;
        cpu_ = cpu;
    }

    SlubCache& cache() const { return *cache_; }
    CpuId cpu() const { return cpu_; }

    // Null if the list is empty or corrupt, or somebody came in between.
    [[gnu::always_inline]] void* pop()
    {
        const u64 word = word_.get();
        if (first_of(word) >= fast_limit_.peek()) [[unlikely]]
            return nullptr;

        void* object = slots_.object({.first_object = fast_start_.peek()}, first_of(word));
        const Slots::Link link = slots_.link_of(object);
        const u64 next = slots_.next(link);
        if (next > fast_limit_.peek() || !commit(word, next)) [[unlikely]]
            return nullptr;
        Slots::wipe(link);
        if (object == nullptr)
            __builtin_unreachable(); // saves the caller a test
        return object;
    }

    // False unless `object` is an object of this slab and in use, or if
    // somebody came in between. It may be any pointer at all.
    [[gnu::always_inline]] bool push(void* object)
    {
        const u64 word = word_.get();
        const u64 slot = slots_.slot_at({.first_object = fast_start_.peek()}, object);
        const u64 end = fast_limit_.get();
        if (slot >= end)
            return false;
        const Slots::Link link = slots_.link_of(object);
        return slots_.next(link) > end && put_first(word, link, slot);
    }

    // The same past the limit, for an object that is known to be in use.
    bool push_checked(const Slab& slab, void* object)
    {
        const u64 word = word_.get();
        return head() == slab.head && first_of(word) != closed &&
               put_first(word, slots_.link_of(object), slots_.slot_at(slab, object));
    }

    struct Taken {
        Slab slab; // none, if the CPU had no slab
        Slot first_free;
    };

    // Takes the slab and its list away from pop() and push(). The `_locked`
    // calls need the lock of the CPU's partial list.
    Taken close_locked()
    {
        stop_fast_paths_locked();
        // Only a holder of the lock changes a closed word.
        u64 word = word_.get();
        while (first_of(word) != closed && !commit(word, closed))
            word = word_.get();
        const Slab slab{head_.get(), first_object_, objects_};
        head_.set(nullptr);
        return {slab, static_cast<Slot>(first_of(word))};
    }

    // All slabs that are opened as `fast` must be of one size: a pop() that
    // was interrupted may try the old slab's slot on the new slab.
    void open_locked(const Slab& slab, Slot first_free, bool fast)
    {
        head_.set(slab.head);
        first_object_ = slab.first_object;
        objects_ = slab.objects;
        if (fast)
            fast_start_.set(slab.first_object);
        word_.set(after(word_.get(), first_free));
        fast_limit_.set(fast ? slab.objects : 0);
    }

    // Until the next open_locked().
    void stop_fast_paths_locked() { fast_limit_.set(0); }

    // Without the lock, these are only hints.
    const Page* head() const { return head_.get(); }
    Slot first_free() const { return static_cast<Slot>(first_of(word_.get())); }

private:
    static constexpr u64 closed = 0xffff;

    static u64 first_of(u64 word) { return word & closed; }
    static u64 after(u64 word, u64 first_free) { return (word | closed) + 1 + first_free; }
    bool commit(u64 word, u64 first_free) { return word_.replace(word, after(word, first_free)); }

    [[gnu::always_inline]] bool put_first(u64 word, Slots::Link link, u64 slot)
    {
        slots_.set_next(link, first_of(word));
        if (commit(word, slot)) [[likely]]
            return true;
        Slots::wipe(link);
        return false;
    }

    Atomic<u64> word_{closed};
    Atomic<std::byte*> fast_start_;
    Atomic<u64> fast_limit_;
    const Slots slots_; // a copy, so that the fast paths need nothing of the cache
    Relaxed<Page*> head_;
    std::byte* first_object_ = nullptr;
    u32 objects_ = 0;
    CpuId cpu_;
    SlubCache* cache_ = nullptr;
};

struct alignas(cache_line_size) CpuSlabs {
    explicit CpuSlabs(const Slots& slots) : active(slots) {}

    ActiveSlab active;
    PartialList partial{SMM_LOCK_SLAB_CPU};
};

// Linux: struct kmem_cache_node.
struct alignas(cache_line_size) NodeSlabs {
    PartialList partial{SMM_LOCK_SLAB_NODE};

    // Of all the cache's slabs on this node, wherever they are.
    Atomic<i64> slabs;
    Atomic<i64> objects;
};

} // namespace smm
