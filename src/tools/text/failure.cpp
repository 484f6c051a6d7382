// SPDX-License-Identifier: GPL-2.0
#include "tools/text/failure.hpp"

#include "tools/text/writers.hpp"

namespace smm::tools {
namespace {

std::string describe(const Error& error)
{
    StringWriter out;
    error.describe(out);
    return out.text;
}

} // namespace

Failure::Failure(const Error& error) : std::runtime_error(describe(error)) {}

} // namespace smm::tools
