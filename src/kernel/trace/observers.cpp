// SPDX-License-Identifier: GPL-2.0
#include "kernel/trace/observers.h"

#include "kernel/host/machine_handle.hpp"

using namespace smm;

namespace {

constinit Atomic<const smm_tracepoints*> tracepoints;

class PageTracer final : public PageObserver {
public:
    void follow(const Memmap& memmap) { memmap_.set(&memmap); }

    void on(const event::Answered& answer) override
    {
        const Request& request = *answer.request;
        const auto block = traced({answer.page, request.order}, migrate_type_for(request.gfp));
        tracepoints.get()->page_alloc(&block, request.gfp.bits());
    }

    void on(const event::Freeing& freeing) override
    {
        tracepoints.get()->page_free(pfn_of(freeing.block.head), freeing.block.order.value);
    }

    // As in Linux, "refill" only says that per-CPU lists hold such blocks.
    void on(const event::BlockTaken& taken) override
    {
        const auto block = traced({taken.block.head, taken.wanted}, taken.type);
        tracepoints.get()->zone_locked(&block, is_ordinary(taken.type) &&
                                                   PerCpuPages::caches(taken.wanted, geometry()));
    }

    void on(const event::PcpDrained& drained) override
    {
        const auto block = traced(drained.block, drained.type);
        tracepoints.get()->pcpu_drain(&block);
    }

    void on(const event::FellBack& fell) override
    {
        const smm_traced_fallback fallback{
            .taken = traced(fell.taken, fell.wanted),
            .fallback_order = static_cast<int>(fell.found.value),
            .fallback_migratetype = static_cast<int>(fell.lender),
            .block_order = static_cast<int>(geometry().pageblock_order.value),
            .change_ownership = lies_in(fell.taken.head, fell.wanted),
        };
        tracepoints.get()->extfrag(&fallback);
    }

private:
    Geometry geometry() const { return memmap_.get()->geometry(); }

    // A last event of the old machine may arrive when the new one is followed already. So the
    // next two read `memmap_` once, and ask it whether the page is its own.
    bool lies_in(const Page* page, MigrateType type) const
    {
        const Memmap& memmap = *memmap_.get();
        return memmap.is_descriptor(page) && memmap.type_of(*page) == type;
    }

    unsigned long pfn_of(const Page* page) const
    {
        const Memmap& memmap = *memmap_.get();
        return static_cast<unsigned long>(memmap.is_descriptor(page) ? memmap.pfn_of(*page).value
                                                                     : -1);
    }

    smm_traced_block traced(Block block, MigrateType type) const
    {
        return {pfn_of(block.head), block.order.value, static_cast<int>(type)};
    }

    Atomic<const Memmap*> memmap_;
};

class SlabTracer final : public SlabObserver {
public:
    void on(const event::ObjectAllocated& allocated) override
    {
        const SlabCache* cache = allocated.cache;
        const ObjectRequest& request = *allocated.request;
        const smm_traced_object object{
            .ptr = allocated.object,
            .bytes_req = allocated.bytes,
            .bytes_alloc = cache != nullptr ? cache->layout().stride : allocated.bytes,
            .node = request.node ? static_cast<int>(request.node->value) : -1,
            .accounted = request.gfp.has(GfpFlag::Account) ||
                         (cache != nullptr && cache->flags().has(SlabFlag::Account)),
        };
        tracepoints.get()->object_alloc(name_unless_kmalloc(cache), &object, request.gfp.bits());
    }

    void on(const event::ObjectFreeing& freeing) override
    {
        tracepoints.get()->object_free(name_unless_kmalloc(freeing.cache), freeing.object);
    }

private:
    static const char* name_unless_kmalloc(const SlabCache* cache)
    {
        const bool kmalloc = cache == nullptr || cache->flags().has(SlabFlag::Kmalloc);
        return kmalloc ? nullptr : cache->name().data();
    }
};

// They outlive every machine, so a delivery that is under way never needs waiting for.
constinit PageTracer page_tracer;
constinit SlabTracer slab_tracer;

} // namespace

bool smm_trace_watch(smm_machine* handle, smm_layer layer, const smm_tracepoints* fire)
{
    tracepoints.set(fire);
    Machine& machine = machine_of(handle);
    if (layer == SMM_SLAB_LAYER)
        return machine.slabs().events().subscribe(slab_tracer);
    page_tracer.follow(machine.pages().memmap());
    return machine.pages().events().subscribe(page_tracer);
}

void smm_trace_unwatch(smm_machine* handle, smm_layer layer)
{
    Machine& machine = machine_of(handle);
    if (layer == SMM_SLAB_LAYER)
        machine.slabs().events().unsubscribe(slab_tracer);
    else
        machine.pages().events().unsubscribe(page_tracer);
}
