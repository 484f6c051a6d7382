// SPDX-License-Identifier: GPL-2.0
// The part of platform.h that maps pages, for an ordinary process.
#include <sys/mman.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <span>

#include "core/base/platform.h"
#include "core/base/units.hpp"

namespace {

using smm::page_size;
using Frames = std::span<void* const>;

std::atomic<size_t> mappings_in_use;

// A process that has used up vm.max_map_count can't even grow its heap, so
// areas leave a sixteenth of it to the rest of the program.
size_t most_mappings()
{
    static const size_t most = [] {
        constexpr size_t linux_default = 65530;
        size_t limit = 0;
        if (!(std::ifstream("/proc/sys/vm/max_map_count") >> limit))
            limit = linux_default;
        return limit - limit / 16;
    }();
    return most;
}

// How many of the first pages lie side by side, and so can share a mapping.
size_t run_length(Frames frames)
{
    size_t length = 1;
    while (length < frames.size() &&
           frames[length] == static_cast<char*>(frames[length - 1]) + page_size)
        ++length;
    return length;
}

// One for each run, and one for the guard page.
size_t mappings_for(Frames frames)
{
    size_t mappings = 1;
    for (; !frames.empty() && smm_host_maps_pages(); frames = frames.subspan(run_length(frames)))
        ++mappings;
    return mappings;
}

// With an old size of zero, mremap() maps the same pages of the memfd once more.
bool map_runs(char* place, Frames frames)
{
    while (!frames.empty()) {
        const size_t length = run_length(frames);
        if (mremap(frames[0], 0, length * page_size, MREMAP_MAYMOVE | MREMAP_FIXED, place) ==
            MAP_FAILED)
            return false;
        place += length * page_size;
        frames = frames.subspan(length);
    }
    return true;
}

// The whole range starts out inaccessible, and its last page stays so.
void* map_with_guard(Frames frames, const char** why)
{
    const size_t bytes = (frames.size() + 1) * page_size;
    void* range =
        mmap(nullptr, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (range != MAP_FAILED &&
        (!smm_host_maps_pages() || map_runs(static_cast<char*>(range), frames)))
        return range;
    *why = std::strerror(errno);
    if (range != MAP_FAILED)
        munmap(range, bytes);
    return nullptr;
}

} // namespace

bool smm_host_maps_pages()
{
    static const bool same_size = sysconf(_SC_PAGESIZE) == page_size;
    return same_size;
}

void* smm_host_map(void* const* pages, unsigned long count, const char** why)
{
    const size_t needed = mappings_for({pages, count});
    void* memory = nullptr;
    if (mappings_in_use.fetch_add(needed) + needed > most_mappings())
        *why = "each run of adjacent pages takes a mapping, and vm.max_map_count allows no more; "
               "raise it, or use the module";
    else
        memory = map_with_guard({pages, count}, why);
    if (memory == nullptr)
        mappings_in_use -= needed;
    return memory;
}

void smm_host_unmap(void* memory, void* const* pages, unsigned long count)
{
    munmap(memory, (count + 1) * page_size);
    mappings_in_use -= mappings_for({pages, count});
}
