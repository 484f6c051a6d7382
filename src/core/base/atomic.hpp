// SPDX-License-Identifier: GPL-2.0
// Words that several CPUs touch at once.
#pragma once

#if defined(__has_feature)
#define SMM_HAS_FEATURE(feature) __has_feature(feature)
#else
#define SMM_HAS_FEATURE(feature) 0
#endif

namespace smm {

// Written under a lock and read without it. A reader may see an old value, but
// never a torn one.
//
// Like Linux, this relies on an aligned word being stored whole. A relaxed
// atomic would say the same, but makes the compiler reload all else around it.
// ThreadSanitizer has to be told in that form.
//
// Linux: READ_ONCE() and WRITE_ONCE().
template <typename T>
class Relaxed {
public:
    constexpr Relaxed() = default;
    constexpr Relaxed(T value) : value_(value) {}

    // add() and get_locked() are for the holder of the lock alone.
#if defined(__SANITIZE_THREAD__) || SMM_HAS_FEATURE(thread_sanitizer)
    T get() const
    {
        return __atomic_load_n(&value_, __ATOMIC_RELAXED);
    }
    void set(T value)
    {
        __atomic_store_n(&value_, value, __ATOMIC_RELAXED);
    }
    void add(T delta)
    {
        set(value_ + delta);
    }
#else
    T get() const
    {
        return *static_cast<const volatile T*>(&value_);
    }
    void set(T value)
    {
        *static_cast<volatile T*>(&value_) = value;
    }
    void add(T delta)
    {
        value_ += delta;
    }
#endif
    T get_locked() const
    {
        return value_;
    }

private:
    T value_{};
};

// Changed by any CPU, with no lock.
//
// Linux: atomic_t.
template <typename T>
class Atomic {
public:
    constexpr Atomic() = default;
    constexpr Atomic(T value) : value_(value) {}

    T get() const { return __atomic_load_n(&value_, __ATOMIC_ACQUIRE); }
    void set(T value) { __atomic_store_n(&value_, value, __ATOMIC_RELEASE); }

    // Like get(), but it orders nothing that follows.
    T peek() const { return __atomic_load_n(&value_, __ATOMIC_RELAXED); }

    // Each of these returns the value from before.
    T add(T delta) { return __atomic_fetch_add(&value_, delta, __ATOMIC_ACQ_REL); }
    T subtract(T delta) { return __atomic_fetch_sub(&value_, delta, __ATOMIC_ACQ_REL); }
    T set_bits(T bits) { return __atomic_fetch_or(&value_, bits, __ATOMIC_ACQ_REL); }
    T clear_bits(T bits) { return __atomic_fetch_and(&value_, T(~bits), __ATOMIC_ACQ_REL); }
    T exchange(T value) { return __atomic_exchange_n(&value_, value, __ATOMIC_ACQ_REL); }

    // Stores `desired` if the value is still `expected`. If it is not,
    // `expected` learns what it is.
    bool replace(T& expected, T desired)
    {
        return __atomic_compare_exchange_n(&value_, &expected, desired, false, __ATOMIC_ACQ_REL,
                                           __ATOMIC_ACQUIRE);
    }

private:
    T value_{};
};

} // namespace smm
