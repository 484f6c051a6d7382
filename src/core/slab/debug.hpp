// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/slab/fault.hpp"

namespace smm {

// The bytes that a debugged cache keeps around an object, and in a free one.
//
// Linux: init_object(), check_object() and set_track().
class ObjectGuards {
public:
    struct Damage {
        SlabMisuse misuse;
        i64 offset;
    };

    enum class Deed : u8 { Allocated, Freed };

    ObjectGuards(const CacheLayout& layout, const CacheSpec& spec);

    // For an object of a new slab.
    void prepare(std::byte* object) const;

    // Each writes what its find_damage_*() expects.
    void paint_around(std::byte* object) const;
    void poison(std::byte* object) const;

    std::optional<Damage> find_damage_around(const std::byte* object) const;
    std::optional<Damage> find_damage_to_poison(const std::byte* object) const;

    void set_owner(std::byte* object, Deed deed, const ObjectOwner& owner) const;
    ObjectOwner owner(const std::byte* object, Deed deed) const;

private:
    // The bytes from `start` up to `end` all hold `value`. It may be empty.
    struct Band {
        i64 start = 0;
        i64 end = 0;
        u8 value = 0;
        SlabMisuse misuse = SlabMisuse::None;
    };

    static void paint(std::byte* object, std::span<const Band> bands);
    static std::optional<Damage> inspect(const std::byte* object, std::span<const Band> bands);

    std::array<Band, 3> around_;
    std::array<Band, 2> poison_;
    std::optional<size_t> owners_offset_;
};

} // namespace smm
