// SPDX-License-Identifier: GPL-2.0
// Owners of bookkeeping memory. It comes from the host, never from the shadow
// zones, and getting it can fail and can sleep.
#pragma once

#include <new>

#include "core/base/math.hpp"
#include "core/base/platform.h"
#include "core/base/result.hpp"

namespace smm {

inline Error host_out_of_memory(size_t bytes)
{
    return {Cause::NoMemory, "the host has no memory for {} bytes of bookkeeping", bytes};
}

// Lets the host run other work. Long loops call this, with no lock held.
inline Result<> yield()
{
    if (smm_host_yield())
        return {};
    return Error(Cause::Interrupted, "interrupted by a fatal signal");
}

// The one owner of an object.
template <typename T>
class Owned {
public:
    Owned() = default;
    explicit Owned(T* object) : object_(object) {}
    Owned(Owned&& other) noexcept : object_(other.release()) {}
    Owned& operator=(Owned&& other) noexcept
    {
        Owned old(std::exchange(object_, other.release()));
        return *this;
    }

    ~Owned()
    {
        if (object_ == nullptr)
            return;
        object_->~T();
        smm_host_free(object_, sizeof(T));
    }

    template <typename... Arguments>
    static Result<Owned> create(Arguments&&... arguments)
    {
        static_assert(alignof(T) <= cache_line_size);
        void* memory = smm_host_alloc(sizeof(T));
        if (memory == nullptr)
            return host_out_of_memory(sizeof(T));
        return Owned(new (memory) T(std::forward<Arguments>(arguments)...));
    }

    explicit operator bool() const { return object_ != nullptr; }
    T& operator*() const { return *object_; }
    T* operator->() const { return object_; }
    T* get() const { return object_; }
    T* release() { return std::exchange(object_, nullptr); }

private:
    T* object_ = nullptr;
};

// An array that can grow. Growing moves the items.
template <typename T>
class Vector {
public:
    Vector() = default;
    Vector(Vector&& other) noexcept { swap(other); }
    Vector& operator=(Vector&& other) noexcept
    {
        Vector(std::move(other)).swap(*this);
        return *this;
    }

    ~Vector()
    {
        truncate(0);
        if (items_ != nullptr)
            smm_host_free(items_, capacity_ * item_size);
    }

    // `count` items, each made from `arguments`. They need not be movable.
    template <typename... Arguments>
    static Result<Vector> filled(size_t count, Arguments&&... arguments)
    {
        Vector made = TRY(with_room_for(count));
        for (; made.size_ < count; ++made.size_)
            new (made.end()) T(arguments...);
        return made;
    }

    // `count` items of zero bytes. Nothing is written, so a host that maps
    // memory on demand pays only for the items that are used.
    static Result<Vector> zeroed(size_t count)
    {
        static_assert(std::is_trivially_destructible_v<T>);
        Vector made = TRY(with_room_for(count));
        made.size_ = count;
        return made;
    }

    // After this, `extra` calls of push_reserved() are safe.
    Result<> reserve_more(size_t extra)
    {
        if (extra <= capacity_ - size_)
            return {};
        Vector larger = TRY(with_room_for(max(size_ + extra, 2 * capacity_)));
        for (T& item : *this)
            larger.push_reserved(std::move(item));
        swap(larger);
        return {};
    }

    T& push_reserved(T item) { return *new (&items_[size_++]) T(std::move(item)); }

    void append_reserved(std::span<const T> items)
    {
        static_assert(std::is_trivially_copyable_v<T>);
        if (!items.empty())
            __builtin_memcpy(end(), items.data(), items.size_bytes());
        size_ += items.size();
    }

    Result<> push(T item)
    {
        TRY(reserve_more(1));
        push_reserved(std::move(item));
        return {};
    }

    void truncate(size_t size)
    {
        if constexpr (std::is_trivially_destructible_v<T>)
            size_ = min(size_, size);
        while (size_ > size)
            items_[--size_].~T();
    }

    // Keeps the order of the others.
    void remove_at(size_t index)
    {
        for (; index + 1 < size_; ++index)
            items_[index] = std::move(items_[index + 1]);
        truncate(index);
    }

    size_t size() const { return size_; }
    size_t spare() const { return capacity_ - size_; }
    bool empty() const { return size_ == 0; }
    T& operator[](size_t index) const { return items_[index]; }
    T& back() const { return items_[size_ - 1]; }
    T* begin() const { return items_; }
    T* end() const { return items_ + size_; }

private:
    static constexpr size_t item_size = sizeof(T[1]);

    static Result<Vector> with_room_for(size_t count)
    {
        static_assert(alignof(T) <= cache_line_size);
        Vector made;
        if (count == 0)
            return made;
        size_t bytes = 0;
        if (__builtin_mul_overflow(count, item_size, &bytes))
            return Error(Cause::TooLarge, "an array of {} items is too large", count);
        made.items_ = static_cast<T*>(smm_host_alloc(bytes));
        if (made.items_ == nullptr)
            return host_out_of_memory(bytes);
        made.capacity_ = count;
        return made;
    }

    void swap(Vector& other)
    {
        std::swap(items_, other.items_);
        std::swap(size_, other.size_);
        std::swap(capacity_, other.capacity_);
    }

    T* items_ = nullptr;
    size_t size_ = 0;
    size_t capacity_ = 0;
};

} // namespace smm
