// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/base/result.hpp"

namespace smm {

// Finds the known word that a mistyped one was likeliest meant to be.
class Spelling {
public:
    explicit Spelling(Text typed) : typed_(typed) {}

    void consider(Text known);

    // "unknown WHAT 'typed'", then the suggestion or, with none, `hint`.
    Error unknown(const char* what, Text hint) const;

private:
    Text typed_;
    Text best_;
    size_t best_distance_ = ~size_t{0};
};

// The entry of `table` whose `name` is `typed`, in any letter case.
template <typename Entry>
Result<const Entry*> find_named(std::span<const Entry> table, Text typed, const char* what,
                                Text hint)
{
    for (const Entry& entry : table) {
        if (equal_ignoring_case(entry.name, typed))
            return &entry;
    }
    Spelling spelling(typed);
    for (const Entry& entry : table)
        spelling.consider(entry.name);
    return spelling.unknown(what, hint);
}

} // namespace smm
