// SPDX-License-Identifier: GPL-2.0
// The kmalloc and cache calls of api.h. Each common one inlines the core's fast
// path, and leaves all checking and logging to a slow twin.
#include "kernel/api_common.hpp"

using namespace smm;
using namespace smm::api;

namespace {

// A cache's handle is its place in this table. So one that is null, foreign or
// destroyed can be refused, for no more than it costs to follow a pointer.
class Handles {
public:
    SlabCache* find(const shadow_kmem_cache* handle) const
    {
        return place_of(handle) < caches_.size() ? caches_[place_of(handle)].get() : nullptr;
    }

    // Places are used in turn, so that a stale handle stays invalid for long.
    Result<shadow_kmem_cache*> vacant()
    {
        for (size_t tries = 1; tries < caches_.size(); ++tries) {
            latest_ = latest_ % (caches_.size() - 1) + 1;
            if (caches_[latest_].get() == nullptr)
                return reinterpret_cast<shadow_kmem_cache*>(latest_); // NOLINT(*-int-to-ptr)
        }
        return Error(Cause::TooLarge, "modules may hold at most {} caches", caches_.size() - 1);
    }

    void set(const shadow_kmem_cache* handle, SlabCache* cache)
    {
        caches_[place_of(handle)].set(cache);
    }

    void clear() { caches_.fill({}); }

private:
    static size_t place_of(const void* handle) { return reinterpret_cast<std::uintptr_t>(handle); }

    std::array<Relaxed<SlabCache*>, 4096> caches_{};
    size_t latest_ = 0;
};

constinit Handles handles;

// With any of these, a request needs a second look, another cache or zeroing.
constexpr Gfp unusual = gfp_zone_choices | GfpFlag::Reclaimable | GfpFlag::Zero;

// For use once a check has shown that the machine is open.
SlabAllocator& slabs()
{
    return open_machine.get()->slabs();
}

Result<SlabCache*> cache_of(const shadow_kmem_cache* handle)
{
    TRY(attached_machine());
    if (SlabCache* cache = handles.find(handle))
        return cache;
    return Error(Cause::Invalid, "not a cache: it was destroyed already, or never created");
}

Result<void*> kmalloc_checked(size_t size, Gfp gfp, int nid, CpuId cpu)
{
    const ObjectRequest request = TRY(checked_object_request(gfp, nid, cpu));
    return slabs().kmalloc(size, request);
}

Result<void*> krealloc_checked(void* object, size_t size, Gfp gfp, CpuId cpu)
{
    const ObjectRequest request = TRY(checked_object_request(gfp, -1, cpu));
    return slabs().krealloc(object, size, request);
}

[[gnu::noinline]] void kfree_slow(void* object, CpuId cpu, u64 caller)
{
    const FaultWatch watch("shadow_kfree");
    if (open_machine.get() != nullptr)
        slabs().kfree(object, cpu, caller);
    else if (!is_null_or_zero_size(object))
        or_refused("shadow_kfree", attached_machine());
}

Result<shadow_kmem_cache*> create_cache(const CacheSpec& spec)
{
    TRY(attached_machine());
    shadow_kmem_cache* handle = TRY(handles.vacant());
    handles.set(handle, TRY(slabs().create(spec)));
    return handle;
}

Result<void*> alloc_checked(const shadow_kmem_cache* handle, Gfp gfp, int nid, CpuId cpu,
                            u64 caller)
{
    SlabCache& cache = *TRY(cache_of(handle));
    return cache.alloc(TRY(checked_object_request(gfp, nid, cpu, caller)));
}

[[gnu::noinline]] void free_slow(const shadow_kmem_cache* handle, void* object, CpuId cpu,
                                 u64 caller)
{
    const FaultWatch watch("shadow_kmem_cache_free");
    if (SlabCache* cache = handles.find(handle))
        cache->free(object, cpu, caller);
    else
        or_refused("shadow_kmem_cache_free", cache_of(handle));
}

Result<std::span<void*>> checked_array(void** objects, size_t count)
{
    if (objects == nullptr && count > 0)
        return Error(Cause::Invalid, "the array of objects is NULL");
    return std::span(objects, count);
}

Result<bool> alloc_bulk(const shadow_kmem_cache* handle, Gfp gfp, void** objects, size_t count,
                        CpuId cpu, u64 caller)
{
    SlabCache& cache = *TRY(cache_of(handle));
    const ObjectRequest request = TRY(checked_object_request(gfp, -1, cpu, caller));
    return cache.alloc_bulk(request, TRY(checked_array(objects, count)));
}

Result<> free_bulk(const shadow_kmem_cache* handle, void** objects, size_t count, CpuId cpu,
                   u64 caller)
{
    SlabCache& cache = *TRY(cache_of(handle));
    cache.free_bulk(TRY(checked_array(objects, count)), cpu, caller);
    return {};
}

} // namespace

void smm::api::forget_caches()
{
    handles.clear();
}

void* smm_api_kmalloc(unsigned long size, unsigned gfp, unsigned cpu)
{
    Machine* machine = open_machine.get();
    if (machine != nullptr && !Gfp(gfp).any(unusual)) [[likely]] {
        if (void* object = machine->slabs().kmalloc_fast(size, {cpu}, Gfp())) [[likely]]
            return object;
    }
    return smm_api_kmalloc_node(size, gfp, -1, cpu);
}

[[gnu::noinline]] void* smm_api_kmalloc_node(unsigned long size, unsigned gfp, int nid,
                                             unsigned cpu)
{
    const FaultWatch watch("shadow_kmalloc");
    return or_refused("shadow_kmalloc", kmalloc_checked(size, Gfp(gfp), nid, {cpu}));
}

void* smm_api_krealloc(const void* object, unsigned long size, unsigned gfp, unsigned cpu)
{
    const FaultWatch watch("shadow_krealloc");
    return or_refused("shadow_krealloc",
                      krealloc_checked(const_cast<void*>(object), size, Gfp(gfp), {cpu}));
}

unsigned long smm_api_ksize(const void* object)
{
    return open_machine.get() != nullptr ? slabs().ksize(object) : 0;
}

void smm_api_kfree(const void* object, unsigned cpu, unsigned long caller)
{
    Machine* machine = open_machine.get();
    if (machine == nullptr || !machine->slabs().kfree_fast(const_cast<void*>(object), {cpu}))
        [[unlikely]]
        kfree_slow(const_cast<void*>(object), {cpu}, caller);
}

shadow_kmem_cache* smm_api_cache_create(const char* name, unsigned size, unsigned align,
                                        unsigned flags, void (*ctor)(void*), unsigned long seed)
{
    const CacheSpec spec{name, size, align, SlabFlags(static_cast<u16>(flags)), ctor, seed};
    return or_refused("shadow_kmem_cache_create", create_cache(spec));
}

smm_cache_fate smm_api_cache_destroy(shadow_kmem_cache* handle, unsigned cpu)
{
    const FaultWatch watch("shadow_kmem_cache_destroy");
    SlabCache* cache = or_refused("shadow_kmem_cache_destroy", cache_of(handle));
    if (cache == nullptr)
        return SMM_CACHE_UNKNOWN;

    handles.set(handle, nullptr);
    const Result<> destroyed = slabs().destroy(*cache, {cpu});
    if (destroyed.ok())
        return SMM_CACHE_EMPTIED;
    handles.set(handle, cache);
    log_refusal("shadow_kmem_cache_destroy", destroyed.error());
    return SMM_CACHE_IN_USE;
}

smm_cache_fate smm_api_cache_shrink(shadow_kmem_cache* handle, unsigned cpu)
{
    const FaultWatch watch("shadow_kmem_cache_shrink");
    SlabCache* cache = or_refused("shadow_kmem_cache_shrink", cache_of(handle));
    if (cache == nullptr)
        return SMM_CACHE_UNKNOWN;
    cache->shrink({cpu});
    return cache->usage().slabs == 0 ? SMM_CACHE_EMPTIED : SMM_CACHE_IN_USE;
}

void* smm_api_cache_alloc(shadow_kmem_cache* handle, unsigned gfp, unsigned cpu,
                          unsigned long caller)
{
    SlabCache* cache = handles.find(handle);
    if (cache != nullptr && !Gfp(gfp).any(unusual)) [[likely]] {
        if (void* object = cache->alloc_fast({cpu}, Gfp())) [[likely]]
            return object;
    }
    return smm_api_cache_alloc_node(handle, gfp, -1, cpu, caller);
}

[[gnu::noinline]] void* smm_api_cache_alloc_node(shadow_kmem_cache* handle, unsigned gfp, int nid,
                                                 unsigned cpu, unsigned long caller)
{
    const FaultWatch watch("shadow_kmem_cache_alloc");
    return or_refused("shadow_kmem_cache_alloc",
                      alloc_checked(handle, Gfp(gfp), nid, {cpu}, caller));
}

void smm_api_cache_free(shadow_kmem_cache* handle, void* object, unsigned cpu, unsigned long caller)
{
    SlabCache* cache = handles.find(handle);
    if (cache == nullptr || !cache->free_fast(object, {cpu})) [[unlikely]]
        free_slow(handle, object, {cpu}, caller);
}

bool smm_api_cache_alloc_bulk(shadow_kmem_cache* handle, unsigned gfp, unsigned long count,
                              void** objects, unsigned cpu, unsigned long caller)
{
    const FaultWatch watch("shadow_kmem_cache_alloc_bulk");
    return or_refused("shadow_kmem_cache_alloc_bulk",
                      alloc_bulk(handle, Gfp(gfp), objects, count, {cpu}, caller));
}

void smm_api_cache_free_bulk(shadow_kmem_cache* handle, unsigned long count, void** objects,
                             unsigned cpu, unsigned long caller)
{
    const FaultWatch watch("shadow_kmem_cache_free_bulk");
    or_refused("shadow_kmem_cache_free_bulk", free_bulk(handle, objects, count, {cpu}, caller));
}
