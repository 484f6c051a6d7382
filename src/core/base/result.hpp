// SPDX-License-Identifier: GPL-2.0
#pragma once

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
    requires std::convertible_to<From, T> Result(From&& value) : value_(std::forward<From>(value))
    {}
    Result(const Error& error) : error_(error) {}

    bool ok() const { return !error_; }
    const Error& error() const { return *error_; }
    T& value() { return *value_; }
    T take() { return std::move(*value_); }

private:
    std::optional<T> value_;
    std::optional<Error> error_;
};

template <>
class [[nodiscard]] Result<void> {
public:
    Result() {} // `= default` would make `return {};` zero the whole object.
    Result(const Error& error) : error_(error) {}

    bool ok() const { return !error_; }
    const Error& error() const { return *error_; }
    void take() {}

private:
    std::optional<Error> error_;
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
