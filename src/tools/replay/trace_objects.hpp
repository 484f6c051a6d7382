// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <unordered_map>

#include "core/machine/machine.hpp"
#include "tools/replay/trace_reader.hpp"

namespace smm::tools {

// The shadow's objects for those of a trace, and the caches that they come from.
class TraceObjects {
public:
    explicit TraceObjects(SlabAllocator& slabs) : slabs_(slabs) {}

    // Returns how many objects the shadow had no memory for.
    i64 alloc(const TraceEvent& event, const ObjectRequest& request);

    // False if the address is not known.
    bool free(u64 address, CpuId cpu);

    // Linux 6.12 names a cache only when an object goes back. That names it for the call site.
    void learn_name(const TraceEvent& freeing);

private:
    struct Object {
        void* memory; // null if only Linux could serve the request
        SlabCache* cache;
        u64 site_and_size;
    };

    SlabCache* create(Text name, u64 size, bool reclaimable);
    SlabCache* cache_of_size(u64 size, bool reclaimable);
    SlabCache* cache_named(const TraceEvent& event, CpuId cpu, i64& failures);
    i64 make_reclaimable(SlabCache*& cache, u64 size, CpuId cpu);
    void give_back(void* memory, CpuId cpu);

    SlabAllocator& slabs_;
    std::unordered_map<u64, Object> objects_;
    std::unordered_map<u64, std::string> names_;              // by site and size
    std::map<std::pair<std::string, u64>, SlabCache*> named_; // by name and size
    std::map<std::pair<u64, bool>, SlabCache*> nameless_;     // by size, and whether reclaimable
};

} // namespace smm::tools
