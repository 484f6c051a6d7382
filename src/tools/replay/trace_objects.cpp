// SPDX-License-Identifier: GPL-2.0
#include "tools/replay/trace_objects.hpp"

#include "tools/text/writers.hpp"

namespace smm::tools {
namespace {

constexpr size_t most_caches = 1024; // of each kind
constexpr size_t most_named_sites = 16384;

} // namespace

i64 TraceObjects::alloc(const TraceEvent& event, const ObjectRequest& request)
{
    i64 failures = 0;
    SlabCache* cache = nullptr;
    if (event.kind == TraceEvent::Kind::CacheAlloc) {
        cache = cache_named(event, request.cpu, failures);
        if (cache == nullptr)
            cache = cache_of_size(event.bytes_allocated, event.gfp.has(GfpFlag::Reclaimable));
    }
    void* const memory =
        cache != nullptr ? cache->alloc(request) : slabs_.kmalloc(event.bytes_requested, request);
    objects_.try_emplace(event.address, Object{memory, cache, event.site_and_size()});
    return failures + (memory == nullptr ? 1 : 0);
}

bool TraceObjects::free(u64 address, CpuId cpu)
{
    const auto held = objects_.extract(address);
    if (held)
        give_back(held.mapped().memory, cpu);
    return !held.empty();
}

void TraceObjects::give_back(void* memory, CpuId cpu)
{
    if (slabs_.kfree(memory, cpu) != SlabMisuse::None)
        throw Failure("the shadow refused to free an object that it had handed out");
}

void TraceObjects::learn_name(const TraceEvent& freeing)
{
    if (freeing.cache_name.empty() || freeing.cache_name.size() > max_cache_name ||
        names_.size() == most_named_sites)
        return;
    if (const auto held = objects_.find(freeing.address); held != objects_.end())
        names_.try_emplace(held->second.site_and_size, freeing.cache_name);
}

// Null if the name is taken, or the machine refuses it or the size.
SlabCache* TraceObjects::create(Text name, u64 size, bool reclaimable)
{
    if (slabs_.find(name) != nullptr)
        return nullptr;
    CacheSpec spec{.name = name, .size = size, .flags = SlabFlag::NoMerge};
    if (reclaimable)
        spec.flags |= SlabFlag::ReclaimAccount;
    Result<SlabCache*> cache = slabs_.create(spec);
    return cache.ok() ? cache.value() : nullptr;
}

// All of one size share a cache, as merged caches do. Null if kmalloc is to serve them.
SlabCache* TraceObjects::cache_of_size(u64 size, bool reclaimable)
{
    const std::pair key(size, reclaimable);
    if (const auto known = nameless_.find(key); known != nameless_.end())
        return known->second;
    if (nameless_.size() == most_caches)
        return nullptr;
    const std::string name = formatted("trace-{}{}", reclaimable ? "rcl-" : "", size);
    return nameless_[key] = create(name, size, reclaimable);
}

SlabCache* TraceObjects::cache_named(const TraceEvent& event, CpuId cpu, i64& failures)
{
    Text name = event.cache_name;
    if (const auto learnt = names_.find(event.site_and_size());
        name.empty() && learnt != names_.end())
        name = learnt->second;
    if (name.empty() || name.size() > max_cache_name)
        return nullptr;

    const u64 size = event.bytes_allocated;
    const bool reclaimable = event.gfp.has(GfpFlag::Reclaimable);
    const std::pair key(std::string(name), size);
    const auto known = named_.find(key);
    if (known == named_.end())
        return named_.size() < most_caches ? named_[key] = create(name, size, reclaimable)
                                           : nullptr;

    SlabCache*& cache = known->second;
    if (cache != nullptr && reclaimable && !cache->flags().has(SlabFlag::ReclaimAccount))
        failures += make_reclaimable(cache, size, cpu);
    return cache;
}

// Only a new slab shows that a cache is reclaimable, and a cache's flags are fixed. So the
// cache is made again, with the objects it had. Returns how many of them found no memory.
i64 TraceObjects::make_reclaimable(SlabCache*& cache, u64 size, CpuId cpu)
{
    std::vector<Object*> moving;
    for (auto& [address, object] : objects_) {
        if (object.cache == cache && object.memory != nullptr) {
            give_back(object.memory, cpu);
            moving.push_back(&object);
        }
    }
    const std::string name(cache->name());
    must(slabs_.destroy(*cache, cpu));
    cache = create(name, size, true);

    const ObjectRequest request{cpu, gfp_kernel | GfpFlag::NoWarn};
    i64 failures = 0;
    for (Object* object : moving) {
        object->cache = cache;
        object->memory = cache != nullptr ? cache->alloc(request) : nullptr;
        failures += object->memory == nullptr ? 1 : 0;
    }
    return failures;
}

} // namespace smm::tools
