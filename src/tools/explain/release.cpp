// SPDX-License-Identifier: GPL-2.0
#include "tools/explain/release.hpp"

#include <charconv>

namespace smm::tools::explain {

std::optional<Release> Release::parse(Text text)
{
    Release release;
    const char* at = text.data();
    const char* const end = at + text.size();
    unsigned parts = 0;
    for (unsigned* part : {&release.major, &release.minor, &release.patch}) {
        const auto [next, error] = std::from_chars(at, end, *part);
        if (error != std::errc())
            break;
        ++parts;
        if (next == end || *next != '.')
            break;
        at = next + 1;
    }
    if (parts < 2 || release.major < 2 || release.major > 20)
        return std::nullopt;
    return release;
}

} // namespace smm::tools::explain
