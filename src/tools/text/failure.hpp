// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <stdexcept>
#include <string>

#include "core/base/result.hpp"

namespace smm::tools {

// Bad input or usage. The host prints it, and the status is 2.
class Failure : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
    explicit Failure(const Error& error);
};

// The value of `result`, or a Failure thrown.
template <typename T>
T must(Result<T> result)
{
    if (!result.ok())
        throw Failure(result.error());
    return result.take();
}

} // namespace smm::tools
