// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/base/lock.hpp"
#include "core/slab/slots.hpp"

namespace smm {

// Slabs that have free objects, and the lock of whoever keeps them.
struct PartialList : Pinned {
    explicit PartialList(smm_lock_rank rank) : lock(rank) {}

    void push_front_locked(Page& head)
    {
        slabs.push_front(head);
        count.add(1);
    }

    void push_back_locked(Page& head)
    {
        slabs.push_back(head);
        count.add(1);
    }

    Page& remove_locked(Page& head)
    {
        count.add(-1);
        return List<Page>::remove(head);
    }

    Page& pop_front_locked() { return remove_locked(slabs.front()); }

    SpinLock lock;
    List<Page> slabs;
    Relaxed<i64> count;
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
// Linux: struct kmem_cache_cpu.
class ActiveSlab {
public:
    // Null if the list is empty or corrupt, or somebody came in between.
    [[gnu::always_inline]] void* pop(const Slots& slots)
    {
        u64 word = word_.get();
        const Slab slab{nullptr, first_object_.get(), objects_.get()};
        if (first_of(word) >= slab.end() || word_.peek() != word) [[unlikely]]
            return nullptr;

        void* object = slots.object(slab, first_of(word));
        const u64 next = slots.next(object);
        if (next > slab.end() || !word_.replace(word, after(word, next))) [[unlikely]]
            return nullptr;
        slots.wipe(object);
        return object;
    }

    // False unless `object` is an object of this slab and in use, or if
    // somebody came in between. It may be any pointer at all.
    [[gnu::always_inline]] bool push(const Slots& slots, void* object)
    {
        u64 word = word_.get();
        const Slab slab{nullptr, first_object_.get(), objects_.get()};
        const u64 slot = slots.slot_at(slab, object);
        if (slot >= slab.end() || first_of(word) > slab.end() || word_.peek() != word ||
            slots.is_free(slab, object))
            return false;

        slots.set_next(object, first_of(word));
        if (word_.replace(word, after(word, slot))) [[likely]]
            return true;
        slots.wipe(object);
        return false;
    }

    struct Taken {
        Slab slab; // none, if the CPU had no slab
        Slot first_free;
    };

    // Takes the slab and its list away from pop() and push(). This and
    // open_locked() need the lock of the CPU's partial list.
    Taken close_locked()
    {
        u64 word = word_.get();
        while (!word_.replace(word, after(word, closed))) {
        }
        Page* const head = head_.get();
        head_.set(nullptr);
        return {{head, first_object_.get(), objects_.get()}, first_of(word)};
    }

    void open_locked(const Slab& slab, Slot first_free)
    {
        head_.set(slab.head);
        first_object_.set(slab.first_object);
        objects_.set(slab.objects);
        word_.set(after(word_.get(), first_free));
    }

    // Without the lock, this is only a hint.
    const Page* head() const { return head_.get(); }

private:
    static constexpr Slot closed = 0xffff;

    static Slot first_of(u64 word) { return word & closed; }
    static u64 after(u64 word, u64 first_free) { return (word | closed) + 1 + first_free; }

    Atomic<u64> word_{closed};
    Atomic<std::byte*> first_object_;
    Atomic<u32> objects_;
    Relaxed<Page*> head_;
};

struct alignas(cache_line_size) CpuSlabs {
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
