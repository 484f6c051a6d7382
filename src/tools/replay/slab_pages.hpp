// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <unordered_set>

#include "tools/replay/trace_reader.hpp"

namespace smm::tools {

// With both kinds of event on, a trace shows slab memory twice: as pages, and as
// the objects in them. The shadow's caches take pages of their own, so this takes
// Linux's slab pages out of the stream.
//
// No field marks them. But SLUB asks for a slab with __GFP_NOWARN and
// __GFP_NORETRY, asks again without them if that fails, and the object that
// needed the slab is that CPU's next allocation. A large kmalloc is likewise
// announced by a compound page of its size.
class SlabPageFilter {
public:
    // It calls `pass` with the events that remain, each CPU's in their order.
    // An object whose slab was reclaimable gets __GFP_RECLAIMABLE.
    explicit SlabPageFilter(std::function<void(const TraceEvent&)> pass) : pass_(std::move(pass)) {}

    void take(TraceEvent event);
    void finish();

    u64 blocks_removed() const { return removed_; }

private:
    // A page request that may prove to be SLUB's.
    struct Suspect {
        TraceEvent page;
        bool like_slab; // or else it could only be a large kmalloc
        bool is_proven = false;
    };

    using Held = std::vector<Suspect>;

    struct Cpu {
        Held held;
        bool has_reclaimable_slab = false; // whose object is yet to come
    };

    static void mark_own_pages(Held& held, const TraceEvent& object);

    void take_page(const TraceEvent& event, Held& held);
    void take_object(TraceEvent& event, Cpu& cpu);
    void take_free(const TraceEvent& event, Held& held);
    void release(Held& held);
    void release_holder_of(u64 pfn);

    std::function<void(const TraceEvent&)> pass_;
    std::map<u64, Cpu> cpus_;
    Cpu* latest_ = nullptr;
    std::unordered_set<u64> slab_pfns_;
    std::unordered_set<u64> reclaimable_sites_;
    bool has_objects_ = false;
    u64 removed_ = 0;
};

} // namespace smm::tools
