// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <new>
#include <optional>
#include <utility>

#include "core/base/text.hpp"

namespace smm {

// The kind of an error, from which a host picks its errno.
enum class Cause : u8 { Invalid, NotFound, Exists, Busy, NoMemory, TooLarge, Corrupt, Interrupted };

// A message that is not formatted yet, so making one needs no memory. Text
// among its values must outlive it.
class Error {
public:
    template <typename... Values>
    Error(Cause cause, const char* format, const Values&... values)
        : format_(format), values_{Printable(values)...}, cause_(cause)
    {}

    Cause cause() const { return cause_; }
    void describe(Writer& out) const { out.print_list(format_, values_); }

private:
    const char* format_;
    std::array<Printable, 4> values_;
    Cause cause_;
};

// A value, or the error that stood in its way.
template <typename T = void>
class [[nodiscard]] Result {
public:
    template <typename From>
    requires std::is_convertible_v<From, T> Result(From&& value)
        : value_(static_cast<From&&>(value)), ok_(true)
    {}
    Result(const Error& error) : error_(error), ok_(false) {}

    Result(Result&& other) noexcept : ok_(other.ok_)
    {
        if (ok_)
            new (&value_) T(other.take());
        else
            new (&error_) Error(other.error_);
    }

    ~Result()
    {
        if (ok_)
            value_.~T();
    }

    bool ok() const { return ok_; }
    const Error& error() const { return error_; }
    T& value() { return value_; }
    T take() { return static_cast<T&&>(value_); }

private:
    union {
        T value_;
        Error error_;
    };
    bool ok_;
};

template <>
class [[nodiscard]] Result<void> {
public:
    Result() : ok_(true) {}
    Result(const Error& error) : error_(error), ok_(false) {}

    bool ok() const { return ok_; }
    const Error& error() const { return error_; }
    void take() {}

private:
    union {
        Error error_;
    };
    bool ok_;
};

// The value of a Result. If it holds an error, the calling function returns that.
#define TRY(expression)                                                                            \
    ({                                                                                             \
        auto tried_ = (expression);                                                                \
        if (!tried_.ok()) [[unlikely]]                                                             \
            return tried_.error();                                                                 \
        tried_.take();                                                                             \
    })

} // namespace smm
