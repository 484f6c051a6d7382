// SPDX-License-Identifier: GPL-2.0
#include "web/memory.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "web/streams.hpp"

namespace smm::web {
namespace {

constexpr size_t wasm_page_size = 64 * kib;

std::byte* end_of_memory()
{
    return static_cast<std::byte*>(sbrk(0));
}

// An OR of all the bytes has no branch, and is much faster than memcmp() here.
bool is_zero(Region page)
{
    u64 bits = 0;
    for (; page.size() >= sizeof(bits); page = page.subspan(sizeof(bits))) {
        u64 word = 0;
        std::memcpy(&word, page.data(), sizeof(word));
        bits |= word;
    }
    return bits == 0 &&
           std::ranges::all_of(page, [](std::byte rest) { return rest == std::byte{}; });
}

} // namespace

// In steps, as sbrk() takes a signed number.
Region grow_memory(size_t bytes)
{
    std::byte* start = end_of_memory();
    for (size_t left = round_up(bytes, wasm_page_size); left > 0;) {
        const size_t step = min(left, gib);
        if (reinterpret_cast<std::intptr_t>(sbrk(static_cast<std::intptr_t>(step))) == -1)
            return {};
        left -= step;
    }
    return {start, bytes};
}

void scrub(Region memory)
{
    while (!memory.empty()) {
        const Region page = memory.first(min(memory.size(), page_size));
        if (!is_zero(page))
            std::memset(page.data(), 0, page.size());
        memory = memory.subspan(page.size());
    }
}

// What the heap has just grown by is not even read.
void* allocate_zeroed(size_t bytes)
{
    const std::byte* fresh = end_of_memory();
    void* memory = nullptr;
    if (posix_memalign(&memory, cache_line_size, bytes) != 0)
        refuse_for_memory();
    auto* start = static_cast<std::byte*>(memory);
    if (start < fresh)
        scrub({start, min(bytes, size_t(fresh - start))});
    return memory;
}

} // namespace smm::web
