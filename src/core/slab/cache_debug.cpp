// SPDX-License-Identifier: GPL-2.0
// The checks of a cache with debug flags, and the reports of all caches.
#include "core/slab/cache.hpp"

namespace smm {

using Deed = ObjectGuards::Deed;

// Damage is reported and repaired, and the object is still handed out.
//
// Linux: alloc_debug_processing().
void SlabCache::inspect_allocated(std::byte* object, const ObjectRequest& request)
{
    if (const auto damage = guards_.find_damage_around(object)) {
        report(object, damage->misuse, damage->offset);
        guards_.paint_around(object);
    }
    if (const auto damage = guards_.find_damage_to_poison(object)) {
        report(object, damage->misuse, damage->offset);
        guards_.poison(object);
    }
    guards_.set_owner(object, Deed::Allocated, {request.caller, debug_steps_.get(), request.cpu});
}

// Damage is reported and repaired, and the object stays allocated.
//
// Linux: free_debug_processing().
SlabMisuse SlabCache::inspect_freed(std::byte* object, CpuId cpu, u64 caller)
{
    if (const auto damage = guards_.find_damage_around(object)) {
        report(object, damage->misuse, damage->offset);
        guards_.paint_around(object);
        return damage->misuse;
    }
    guards_.set_owner(object, Deed::Freed, {caller, debug_steps_.add(1) + 1, cpu});
    guards_.poison(object);
    return SlabMisuse::None;
}

// It takes no lock, so damage counts only if the cache stood still meanwhile.
//
// Linux: validate_slab().
std::optional<SlabFault> SlabCache::find_damage(const Slab& slab) const
{
    const u64 steps = debug_steps_.get();
    for (Slot slot = 0; slot < slab.end(); ++slot) {
        auto damage = guards_.find_damage_around(object(slab, slot));
        if (!damage && is_free(slab, slot)) {
            damage = guards_.find_damage_to_poison(object(slab, slot));
            if (!is_free(slab, slot))
                continue;
        }
        if (damage && debug_steps_.get() == steps && slab.state().cache() == id_)
            return fault_at(object(slab, slot), damage->misuse, damage->offset);
    }
    return {};
}

SlabFault SlabCache::fault_at(const std::byte* object, SlabMisuse misuse, i64 offset) const
{
    return {.misuse = misuse,
            .cache = name_,
            .object = context_.position_of(object),
            .offset = offset,
            .allocated = guards_.owner(object, Deed::Allocated),
            .freed = guards_.owner(object, Deed::Freed)};
}

SlabMisuse SlabCache::report(const std::byte* object, SlabMisuse misuse, i64 offset) const
{
    return context_.report(fault_at(object, misuse, offset));
}

// Works out why `address` is no live object of this cache.
//
// Linux: cache_from_obj(), free_consistency_checks().
SlabMisuse SlabCache::report_bad_free(const void* address) const
{
    Page* head = context_.head_at(address);
    const SlabCache* owner = context_.cache_at(address);
    if (head == nullptr || owner == nullptr)
        return context_.report_stray(address, name());

    const Slab slab = owner->slab_at(*head);
    const std::byte* start = owner->object(slab, owner->slot_around(slab, address));
    const i64 offset = static_cast<const std::byte*>(address) - start;
    if (owner == this)
        return report(start, offset == 0 ? SlabMisuse::DoubleFree : SlabMisuse::InteriorPointer,
                      offset);

    SlabFault fault = owner->fault_at(start, SlabMisuse::WrongCache, offset);
    fault.freed_to = name_;
    return context_.report(fault);
}

} // namespace smm
