// SPDX-License-Identifier: GPL-2.0
// The kmalloc and cache calls of calls.h. Each common one inlines the core's fast
// path, and leaves all checking and logging to a slow twin.
#include "kernel/api/common.hpp"

using namespace smm;
using namespace smm::api;

struct smm_kmalloc_cpu : KmallocCpu {};

namespace {

// A cache's handle is its place in this table. So one that is null, foreign or
// destroyed can be refused, for no more than it costs to follow a pointer.
class Handles {
public:
    SlabCache* find(const shadow_kmem_cache* handle) const
    {
        return place_of(handle) < caches_.size() ? caches_[place_of(handle)].get() : nullptr;
    }

    // Only SLUB has fast paths.
    SlubCache* find_slub(const shadow_kmem_cache* handle) const
    {
        return place_of(handle) < slubs_.size() ? slubs_[place_of(handle)].get() : nullptr;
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
        slubs_[place_of(handle)].set(cache != nullptr ? SlubCache::from(cache) : nullptr);
    }

    void clear()
    {
        caches_.fill({});
        slubs_.fill({});
    }

private:
    static size_t place_of(const void* handle) { return reinterpret_cast<std::uintptr_t>(handle); }

    std::array<Relaxed<SlabCache*>, 4096> caches_{};
    std::array<Relaxed<SlubCache*>, 4096> slubs_{};
    size_t latest_ = 0;
};

constinit Handles handles;

// Stands in for every active slab while the machine is closed. It has no
// objects, so the fast paths decline without a test of their own.
constinit ActiveSlab closed_slab{Slots()};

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

// A shared CPU's list is never lent: an interrupt on the other host CPU could not ask for it back.
bool may_borrow(const ActiveSlab& tried)
{
    return tried.cpu().value >= first_unshared_cpu.get();
}

// Readies the fast path for the next call. Where that can't be, it tries the shared list.
void* borrow_or_pop(ActiveSlab& tried)
{
    if (tried.is_lent() || &tried == &closed_slab)
        return nullptr;
    if (!may_borrow(tried))
        return tried.pop_shared();
    tried.cache().borrow(OwnCpu(tried.cpu()));
    return nullptr;
}

// The slow twins learn the CPU from what the fast path had in hand, which
// leaves that path a register more.

[[gnu::noinline]] void* kmalloc_slow(size_t size, unsigned gfp, const KmallocCpu* own)
{
    if (size - 1 < KmallocCpu::largest_size && !Gfp(gfp).any(unusual)) {
        if (void* object = borrow_or_pop(*own->by_class[size_class_of(size)]))
            return object;
    }
    return smm_api_kmalloc_node(size, gfp, -1, own->latest.get()->cpu().value);
}

[[gnu::noinline]] void kfree_slow(void* object, const ActiveSlab* tried, u64 caller)
{
    const FaultWatch watch("shadow_kfree");
    if (tried != &closed_slab)
        slabs().kfree(object, tried->cpu(), caller);
    else if (!is_null_or_zero_size(object))
        or_refused("shadow_kfree", attached_machine());
}

Result<shadow_kmem_cache*> create_cache(CacheSpec spec, unsigned allocator)
{
    TRY(attached_machine());
    if (allocator >= all_object_allocators.size())
        return Error(Cause::Invalid, "there is no allocator {}", allocator);
    spec.allocator = all_object_allocators[allocator];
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

[[gnu::noinline]] void* alloc_slow(ActiveSlab& tried, Gfp gfp, u64 caller)
{
    if (void* object = borrow_or_pop(tried))
        return object;
    const FaultWatch watch("shadow_kmem_cache_alloc");
    return tried.cache().alloc({.cpu = tried.cpu(), .gfp = gfp, .caller = caller});
}

[[gnu::noinline]] void free_in_full(ActiveSlab& tried, void* object, u64 caller)
{
    if (!tried.is_lent() && tried.push_shared(object))
        return;
    const FaultWatch watch("shadow_kmem_cache_free");
    tried.cache().free_in_full(object, tried.cpu(), caller);
}

[[gnu::noinline]] void free_slow(ActiveSlab& tried, void* object, u64 caller)
{
    if (!tried.cache().free_to_partial(object)) [[unlikely]]
        free_in_full(tried, object, caller);
}

[[gnu::noinline]] void free_checked(const shadow_kmem_cache* handle, void* object, CpuId cpu,
                                    u64 caller)
{
    const FaultWatch watch("shadow_kmem_cache_free");
    if (SlabCache* cache = or_refused("shadow_kmem_cache_free", cache_of(handle)))
        cache->free(object, cpu, caller);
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

void smm_api_forget_caches()
{
    handles.clear();
}

extern "C" {
constinit smm_kmalloc_cpu smm_closed_kmalloc = [] {
    smm_kmalloc_cpu closed{{&closed_slab}};
    closed.by_class.fill(&closed_slab);
    return closed;
}();
}

smm_kmalloc_cpu* smm_api_kmalloc_cpu(unsigned cpu)
{
    return static_cast<smm_kmalloc_cpu*>(&slabs().short_cuts({cpu}));
}

void* smm_api_kmalloc(unsigned long size, unsigned gfp, smm_kmalloc_cpu* own)
{
    if (!Gfp(gfp).any(unusual)) [[likely]] {
        if (void* object = own->alloc(size)) [[likely]]
            return object;
    }
    return kmalloc_slow(size, gfp, own);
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

void smm_api_kfree(const void* object, smm_kmalloc_cpu* own, unsigned long caller)
{
    ActiveSlab* latest = own->latest.get();
    if (!latest->push_own(const_cast<void*>(object))) [[unlikely]]
        kfree_slow(const_cast<void*>(object), latest, caller);
}

shadow_kmem_cache* smm_api_cache_create(const char* name, unsigned size, unsigned align,
                                        unsigned flags, void (*ctor)(void*), unsigned long seed,
                                        unsigned allocator)
{
    const CacheSpec spec{name, size, align, SlabFlags(static_cast<u16>(flags)), ctor, seed};
    return or_refused("shadow_kmem_cache_create", create_cache(spec, allocator));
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
    SlubCache* cache = handles.find_slub(handle);
    if (cache == nullptr || Gfp(gfp).any(unusual)) [[unlikely]]
        return smm_api_cache_alloc_node(handle, gfp, -1, cpu, caller);
    ActiveSlab& active = cache->active({cpu});
    if (void* object = active.pop_own()) [[likely]]
        return object;
    return alloc_slow(active, Gfp(gfp), caller);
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
    SlubCache* cache = handles.find_slub(handle);
    if (cache == nullptr) [[unlikely]]
        return free_checked(handle, object, {cpu}, caller);
    if (ActiveSlab& active = cache->active({cpu}); !active.push_own(object)) [[unlikely]]
        free_slow(active, object, caller);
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
