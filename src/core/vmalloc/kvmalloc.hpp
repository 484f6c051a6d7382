// SPDX-License-Identifier: GPL-2.0
// kmalloc where it comes easily, and vmalloc where it does not.
#pragma once

#include "core/slab/slab_allocator.hpp"
#include "core/vmalloc/vmalloc.hpp"

namespace smm {

// Whether vmalloc may step in, or why not.
enum class Fallback : u8 { Allowed, TooSmall, CannotSleep, TooLarge };
Fallback fallback_for(const AreaRequest& request);

// Null if neither has the memory. It sleeps only if the request's gfp allows.
//
// Linux: __kvmalloc_node() in mm/util.c.
Result<void*> kvmalloc(SlabAllocator& slabs, Vmalloc& vmalloc, const AreaRequest& request);

// Whether kvfree() hands `memory` to kfree(). All else is for vfree() to judge.
inline bool is_for_kfree(const Memmap& memmap, const void* memory)
{
    return is_null_or_zero_size(memory) || memmap.page_at(memory) != nullptr;
}

} // namespace smm
