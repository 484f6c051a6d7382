// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/page/page_allocator.hpp"

namespace smm {

// What a request does when no zone is above its low watermark.
//
// Linux: __alloc_pages_slowpath() in mm/page_alloc.c.
class SlowPath final : public PressureHandler {
public:
    explicit SlowPath(PageAllocator& pages) : pages_(pages) {}

    Page* alloc_slow(const Request& request) override;

private:
    PageAllocator& pages_;
};

} // namespace smm
