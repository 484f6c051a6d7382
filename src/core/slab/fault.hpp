// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/base/lock.hpp"
#include "core/slab/cache_layout.hpp"

namespace smm {

// What a user of objects did wrong. A free that is refused frees nothing.
enum class SlabMisuse : u8 {
    None,
    NotAnObject, // the address is in no slab
    DoubleFree,
    InteriorPointer,
    WrongCache,
    Overflow,
    Underflow,
    WriteAfterFree,
    CorruptFreePointer,
};

Text name_of(SlabMisuse misuse);

// Who allocated an object, or freed it. Linux: struct track.
struct ObjectOwner {
    u64 caller = 0; // a host address, for the kernel's log; never for a reply
    u64 step = 0;   // counts the cache's allocations and frees; 0 for "nobody yet"
    CpuId cpu{};
};

// One report. It owns its text, so it may outlive the cache.
struct SlabFault {
    void describe(Writer& out) const;

    SlabMisuse misuse = SlabMisuse::None;
    CacheName cache{};           // empty if the address is in no cache
    CacheName freed_to{};        // with WrongCache
    std::optional<u64> object{}; // bytes from the start of the region, if it is inside
    i64 offset = 0;              // of the first wrong byte, from the start of the object
    ObjectOwner allocated{};     // with SLAB_STORE_USER
    ObjectOwner freed{};
};

// Keeps the latest fault. Any context may add to it.
class FaultLog {
public:
    void add(const SlabFault& fault)
    {
        const Guard guard(lock_);
        latest_ = fault;
        count_.add(1);
    }

    u64 count() const { return count_.get(); }

    SlabFault latest() const
    {
        const Guard guard(lock_);
        return latest_;
    }

    // For one caller at a time: the error's text lasts until the next call.
    Error latest_as_error()
    {
        description_.clear();
        latest().describe(description_);
        return {Cause::Corrupt, "{}", description_.view()};
    }

private:
    // The innermost rank, since a fault may be found under any slab lock.
    mutable SpinLock lock_{SMM_LOCK_ZONE};
    Relaxed<u64> count_;
    SlabFault latest_;
    FixedText<320> description_;
};

} // namespace smm
