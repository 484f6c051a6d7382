// SPDX-License-Identifier: GPL-2.0
#include "console/spelling.hpp"

#include "core/base/math.hpp"

namespace smm {
namespace {

constexpr size_t longest_word = 47;

// Insertions, deletions, changes, and swaps of neighbours.
size_t edit_distance(Text from, Text to)
{
    using Row = std::array<u8, longest_word + 1>;
    Row two_back{};
    Row one_back{};
    Row row{};
    for (size_t j = 0; j <= to.size(); ++j)
        row[j] = static_cast<u8>(j);

    const auto same = [&](size_t i, size_t j) {
        return to_lower(from[i - 1]) == to_lower(to[j - 1]);
    };
    for (size_t i = 1; i <= from.size(); ++i) {
        two_back = std::exchange(one_back, row);
        row[0] = static_cast<u8>(i);
        for (size_t j = 1; j <= to.size(); ++j) {
            int best =
                min(min(one_back[j], row[j - 1]) + 1, one_back[j - 1] + (same(i, j) ? 0 : 1));
            if (i > 1 && j > 1 && same(i, j - 1) && same(i - 1, j))
                best = min(best, two_back[j - 2] + 1);
            row[j] = static_cast<u8>(best);
        }
    }
    return row[to.size()];
}

// "atomic" is near GFP_ATOMIC, and "buddy" near buddyinfo.
bool is_start_or_end_of(Text part, Text whole)
{
    return part.size() >= 3 && part.size() <= whole.size() &&
           (equal_ignoring_case(part, first_of(whole, part.size())) ||
            equal_ignoring_case(part, after_first(whole, whole.size() - part.size())));
}

} // namespace

void Spelling::consider(Text known)
{
    if (typed_.size() > longest_word || known.size() > longest_word)
        return;
    const size_t allowed = max(typed_.size() / 3, 1);
    const bool is_part = is_start_or_end_of(typed_, known);
    if (!is_part && max(typed_.size(), known.size()) - min(typed_.size(), known.size()) > allowed)
        return;
    const size_t distance = edit_distance(typed_, known);
    if ((is_part || distance <= allowed) && distance < best_distance_) {
        best_ = known;
        best_distance_ = distance;
    }
}

Error Spelling::unknown(const char* what, Text hint) const
{
    if (best_.empty())
        return {Cause::Invalid, "unknown {} '{}'; {}", what, typed_, hint};
    return {Cause::Invalid, "unknown {} '{}'; did you mean {}?", what, typed_, best_};
}

} // namespace smm
