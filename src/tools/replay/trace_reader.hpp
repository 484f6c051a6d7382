// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <map>
#include <set>

#include "core/base/math.hpp"
#include "core/page/gfp.hpp"
#include "tools/text/text_lines.hpp"

namespace smm::tools {

// One of Linux's kmem tracepoints.
struct TraceEvent {
    enum class Kind : u8 { PageAlloc, PageFree, Kmalloc, CacheAlloc, ObjectFree };

    Kind kind = Kind::PageAlloc;
    u64 cpu = 0;
    std::optional<u64> second{};
    u64 address = 0; // a pfn, or a pointer that may be hashed
    bool failed = false;
    Order order{};
    Gfp gfp{};
    u64 bytes_requested = 0;
    u64 bytes_allocated = 0;
    std::optional<u64> node{};
    u64 call_site = 0; // a hash of it, or of the cache's name, which says more
    Text cache_name{}; // if the event has one; it lasts until the next is read

    bool is_object_alloc() const { return kind == Kind::Kmalloc || kind == Kind::CacheAlloc; }

    // One call site can serve several caches.
    u64 site_and_size() const { return call_site + bytes_allocated; }
};

// What a trace says about itself.
struct TraceFacts {
    unsigned cpus_to_boot() const { return unsigned(clamp<u64>(cpus.value_or(8), 1, max_cpus)); }

    u64 events = 0;
    u64 lost = 0;
    u64 uncounted_gaps = 0; // losses of unknown size
    u64 unreadable = 0;
    std::string first_unreadable; // "FILE:LINE: why"
    std::set<std::string> unknown_flags;
    std::optional<u64> cpus;
};

// Reads the text that tracefs, `trace-cmd report` and `perf script` print. They
// differ in what stands before an event's name, and agree on what follows it.
class TraceReader {
public:
    explicit TraceReader(TextLines& lines) : lines_(lines) {}

    // Nothing at the end. Other events, stack traces and comments are passed over.
    std::optional<TraceEvent> next();

    // The first next(), after which the facts have the heading. With no event, it throws.
    TraceEvent first(const std::string& trace_name);

    const TraceFacts& facts() const { return facts_; }

private:
    class Fields;

    std::optional<TraceEvent> read_line(Text line);
    void read_remark(Text line);
    bool read_page_fields(const Fields& fields, TraceEvent& event);
    bool read_object_fields(const Fields& fields, TraceEvent& event);
    bool read_gfp(const Fields& fields, TraceEvent& event);
    Gfp flags_named(Text name);

    TextLines& lines_;
    TraceFacts facts_;
    std::map<std::string, Gfp, std::less<>> known_masks_;
};

} // namespace smm::tools
