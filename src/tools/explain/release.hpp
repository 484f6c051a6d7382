// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <optional>
#include <string>

#include "core/base/text.hpp"

namespace smm::tools::explain {

struct Release {
    unsigned major = 0;
    unsigned minor = 0;
    unsigned patch = 0;

    // From "5.10.2-generic" or "6.1".
    static std::optional<Release> parse(Text text);

    constexpr Release series() const { return {major, minor}; }
    constexpr auto operator<=>(const Release&) const = default;
};

// Its name need not show its release: Debian's "6.1.0-59-amd64" is 6.1.194.
struct Kernel {
    std::string name;
    Release release;
};

} // namespace smm::tools::explain
