// SPDX-License-Identifier: GPL-2.0
// When a CPU's own list is empty, it looks for objects in this order:
//
//   1. those that other CPUs have freed to its active slab
//   2. its partial slabs
//   3. the node's partial slabs, and then the surplus of other nodes
//   4. a new slab
#include "core/slab/slub/slub_cache.hpp"

namespace smm {

// Linux: slab_alloc_node().
[[gnu::flatten]] void* SlubCache::alloc(const ObjectRequest& request)
{
    void* object = request.node ? nullptr : active(request.cpu).pop();
    if (object == nullptr)
        object = alloc_slow(request);
    return hand_out(object, request);
}

// Linux: ___slab_alloc().
void* SlubCache::alloc_slow(ObjectRequest request)
{
    if (request.node && !can_have_slabs(*request.node))
        request.node.reset();

    if (!is_debugged()) {
        const ActiveSlabGuard guard(cpus_[request.cpu]);
        if (void* object = take_from_cpu_locked(request))
            return object;
    }

    const auto take = [&](Gfp gfp) {
        void* object = take_from_nodes(request, gfp);
        return object != nullptr ? object : take_from_new_slab(request, gfp);
    };

    // A new slab on the wished-for node beats a partial one elsewhere, so long
    // as it comes without waiting.
    if (request.node && !request.gfp.has(GfpFlag::ThisNode)) {
        if (void* object = take(gfp_nowait | GfpFlag::ThisNode))
            return object;
    }
    return take(request.gfp);
}

// A slab of the wrong node is not passed over but given up.
void* SlubCache::take_from_cpu_locked(const ObjectRequest& request)
{
    CpuSlabs& own = cpus_[request.cpu];
    const auto suits = [&](const Page& head) {
        return !request.node || *request.node == node_of(head);
    };

    const ActiveSlab::Taken taken = own.active.close_locked();
    if (taken.slab && suits(*taken.slab.head)) {
        if (void* object = serve_locked(taken.slab, taken.first_free, request.cpu))
            return object;
        if (void* object = activate_locked(taken.slab, request.cpu, SlabSource::RemoteFrees))
            return object;
    } else {
        deactivate_locked(taken, request.cpu);
    }

    while (!own.partial.slabs.empty()) {
        Page& head = own.partial.pop_front_locked();
        if (suits(head)) {
            if (void* object = activate_locked(slab_at(head), request.cpu, SlabSource::CpuPartial))
                return object;
        } else if (!offer_to_node(head, ListEnd::Back, request.cpu)) {
            discard(head, request.cpu);
        }
    }
    return nullptr;
}

// Other nodes give only what they have beyond min_partial.
//
// Linux: get_partial(), get_any_partial().
void* SlubCache::take_from_nodes(const ObjectRequest& request, Gfp gfp)
{
    const PageAllocator& pages = context_.pages;
    const auto has_surplus = [this](const NodeSlabs& node) {
        return node.partial.count.get() > limits_.min_partial;
    };
    if (void* object = take_from_node(context_.node_for(request), request.cpu))
        return object;
    bool any_surplus = false;
    for (const NodeSlabs& node : nodes_)
        any_surplus = any_surplus || has_surplus(node);
    if (gfp.has(GfpFlag::ThisNode) || !any_surplus)
        return nullptr;

    const UsableZones zones = pages.zones_for(pages.request_from(request.cpu, {}, gfp));
    for (const Zone& zone : zones) {
        if (!has_surplus(nodes_[zone.node().value]))
            continue;
        if (void* object = take_from_node(zone.node(), request.cpu))
            return object;
    }
    return nullptr;
}

void* SlubCache::take_from_node(NodeId node, CpuId cpu)
{
    PartialList& partial = nodes_[node.value].partial;
    while (partial.count.get() > 0) {
        void* object = nullptr;
        if (is_debugged()) {
            const Guard guard(partial.lock);
            object = take_one_locked(partial, cpu);
        } else {
            const ActiveSlabGuard guard(cpus_[cpu]);
            if (Page* head = restock_locked(partial, cpu))
                object = activate_locked(slab_at(*head), cpu, SlabSource::NodePartial);
        }
        if (object != nullptr)
            return object;
    }
    return nullptr;
}

// Takes the node's first slab. While it has the node's lock, the CPU fills a
// good half of its own partial list too.
//
// Linux: get_partial_node().
Page* SlubCache::restock_locked(PartialList& from, CpuId cpu)
{
    const Guard guard(from.lock);
    if (from.slabs.empty())
        return nullptr;
    Page& first = from.pop_front_locked();
    slab_at(first).move_to(SlabPlace::Moving);

    for (u32 extra = 0; extra <= limits_.cpu_partial_slabs / 2 && !from.slabs.empty(); ++extra) {
        Page& head = from.pop_front_locked();
        slab_at(head).move_to(SlabPlace::CpuPartial, cpu);
        cpus_[cpu].partial.push_front_locked(head);
        announce_move(head, SlabPlace::CpuPartial, cpu);
    }
    return &first;
}

// A debugged cache has no per-CPU slabs, so that every object passes through the checks.
// This takes one object of the node's first slab. Null if there is none, or its list is
// corrupt and had to be given up.
//
// Linux: alloc_single_from_partial().
void* SlubCache::take_one_locked(PartialList& partial, CpuId cpu)
{
    if (partial.slabs.empty())
        return nullptr;
    debug_steps_.add(1);

    const Slab slab = slab_at(partial.slabs.front());
    u64 next = 0;
    const SlabState before = slab.update([&](SlabState now) {
        next = slots_.next(object(slab, now.first_free()));
        if (next >= slab.end() || now.in_use() + 1 == slab.objects)
            return now.with_list(slab.end(), slab.objects).at(SlabPlace::Full);
        return now.with_list(static_cast<Slot>(next), now.in_use() + 1);
    });
    if (slab.state().place() == SlabPlace::Full) {
        partial.remove_locked(*slab.head);
        announce_move(*slab.head, SlabPlace::Full, cpu);
    }
    if (next > slab.end()) {
        report_bad_link(slab, before.first_free());
        return nullptr;
    }
    std::byte* taken = object(slab, before.first_free());
    slots_.wipe(taken);
    return taken;
}

void* SlubCache::take_from_new_slab(const ObjectRequest& request, Gfp gfp)
{
    const Slab slab = grow(request, gfp);
    if (!slab)
        return nullptr;

    if (is_debugged()) {
        PartialList& partial = home_of(*slab.head).partial;
        const Guard guard(partial.lock);
        slab.move_to(SlabPlace::NodePartial);
        partial.push_front_locked(*slab.head);
        announce_move(*slab.head, SlabPlace::NodePartial, request.cpu);
        return take_one_locked(partial, request.cpu);
    }
    const ActiveSlabGuard guard(cpus_[request.cpu]);
    return activate_locked(slab, request.cpu, SlabSource::NewSlab);
}

// Moves the slab's whole free list to the CPU, and serves from that. A slab
// that has no free object is let go as Full.
//
// Linux: get_freelist(), freeze_slab().
void* SlubCache::activate_locked(const Slab& slab, CpuId cpu, SlabSource source)
{
    // While the lock was dropped, an interrupt may have given the CPU a slab.
    if (active(cpu).head() != nullptr)
        deactivate_locked(active(cpu).close_locked(), cpu);

    for (;;) {
        const SlabState before = slab.update([&](SlabState now) {
            const SlabState emptied = now.with_list(slab.end(), slab.objects);
            return now.first_free() == slab.end() ? emptied.at(SlabPlace::Full)
                                                  : emptied.at(SlabPlace::Active, cpu);
        });
        if (before.first_free() == slab.end()) {
            announce_move(*slab.head, SlabPlace::Full, cpu);
            return nullptr;
        }
        context_.events.emit<event::SlabChosen>(this, cpu, slab.head, source);
        if (void* object = serve_locked(slab, before.first_free(), cpu))
            return object;
    }
}

// Takes the first object of a list, and opens the rest to the fast paths. If its
// free pointer is corrupt, the whole list is given up, and counts as in use.
void* SlubCache::serve_locked(const Slab& slab, Slot first_free, CpuId cpu)
{
    if (first_free == slab.end())
        return nullptr;

    void* first = object(slab, first_free);
    const u64 next = slots_.next(first);
    if (next > slab.end()) {
        report_bad_link(slab, first_free);
        return nullptr;
    }
    slots_.wipe(first);
    open_locked(slab, static_cast<Slot>(next), cpu);
    return first;
}

} // namespace smm
