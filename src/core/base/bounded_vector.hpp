// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <array>
#include <utility>

#include "core/base/units.hpp"

namespace smm {

// Up to `Capacity` items, stored in place.
template <typename T, size_t Capacity>
class BoundedVector {
public:
    // The vector must not be full.
    constexpr T& push(T item) { return items_[size_++] = std::move(item); }
    constexpr void clear() { size_ = 0; }

    constexpr size_t size() const { return size_; }
    constexpr bool empty() const { return size_ == 0; }
    constexpr bool full() const { return size_ == Capacity; }
    constexpr T& operator[](size_t index) { return items_[index]; }
    constexpr const T& operator[](size_t index) const { return items_[index]; }
    constexpr T& back() { return items_[size_ - 1]; }
    constexpr T* begin() { return items_.data(); }
    constexpr T* end() { return items_.data() + size_; }
    constexpr const T* begin() const { return items_.data(); }
    constexpr const T* end() const { return items_.data() + size_; }

private:
    size_t size_ = 0;
    std::array<T, Capacity> items_{};
};

} // namespace smm
