// SPDX-License-Identifier: GPL-2.0
// Words that several CPUs touch at once.
#pragma once

#ifdef __SANITIZE_THREAD__
#define SMM_THREAD_SANITIZER
#elif defined(__has_feature)
#if __has_feature(thread_sanitizer)
#define SMM_THREAD_SANITIZER
#endif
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

    // add() and get_locked() are for the holder of the lock alone. peek() is
    // get() for a value that is used once, and lets the compiler fold the load.
#ifdef SMM_THREAD_SANITIZER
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
    T peek() const
    {
        return get();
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
    T peek() const
    {
        return value_;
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

    // For a hint, or a value that a later replace() vouches for. It orders
    // nothing, and may be read more than once. Linux: data_race().
#ifdef SMM_THREAD_SANITIZER
    T peek() const
    {
        return __atomic_load_n(&value_, __ATOMIC_RELAXED);
    }
#else
    T peek() const
    {
        return value_;
    }
#endif

    // Each of these returns the value from before.
    T add(T delta)
    {
        return __atomic_fetch_add(&value_, delta, __ATOMIC_ACQ_REL);
    }
    T subtract(T delta)
    {
        return __atomic_fetch_sub(&value_, delta, __ATOMIC_ACQ_REL);
    }
    T set_bits(T bits)
    {
        return __atomic_fetch_or(&value_, bits, __ATOMIC_ACQ_REL);
    }
    T clear_bits(T bits)
    {
        return __atomic_fetch_and(&value_, T(~bits), __ATOMIC_ACQ_REL);
    }
    T exchange(T value)
    {
        return __atomic_exchange_n(&value_, value, __ATOMIC_ACQ_REL);
    }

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
