// SPDX-License-Identifier: GPL-2.0
// What vmalloc decides. Addresses are the shadow's own, and pages have events of their own.
#pragma once

#include "core/base/channel.hpp"

namespace smm {
namespace event {

// `bytes` includes the guard page.
struct AreaReserved {
    u64 address;
    u64 bytes;
};

struct AreaMapped {
    u64 address;
    Pages pages;
};

// The area is given up: only `obtained` pages could be had.
struct AreaStarved {
    u64 address;
    Pages wanted;
    Pages obtained;
};

// The area's addresses are now part of the free range from `gap_start` to `gap_end`.
struct AreaReleased {
    u64 address;
    u64 bytes;
    u64 gap_start;
    u64 gap_end;
};

// kmalloc could not serve a kvmalloc.
struct KvmallocFellBack {
    u64 bytes;
};

} // namespace event

class VmallocObserver {
public:
    virtual void on(const event::AreaReserved&) {}
    virtual void on(const event::AreaMapped&) {}
    virtual void on(const event::AreaStarved&) {}
    virtual void on(const event::AreaReleased&) {}
    virtual void on(const event::KvmallocFellBack&) {}

protected:
    ~VmallocObserver() = default;
};

using VmallocEvents = Channel<VmallocObserver>;

} // namespace smm
