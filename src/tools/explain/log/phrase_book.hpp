// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <array>
#include <initializer_list>
#include <vector>

#include "tools/explain/log/cursor.hpp"

namespace smm::tools::explain {

// What each of some phrases means. Every word of a log is looked up, so they are kept by their
// first letter. Of two that start alike, the longer must come first.
template <typename Meaning>
class PhraseBook {
public:
    struct Entry {
        Text words;
        Meaning meaning;
    };

    PhraseBook(std::initializer_list<Entry> entries)
    {
        for (const Entry& entry : entries)
            by_first_letter_[u8(entry.words.front())].push_back(entry);
    }

    // Moves past the phrase that stands at `at`. Null if none does.
    const Meaning* eat(Cursor& at) const
    {
        const Text rest = at.rest();
        const char second = rest.size() > 1 ? rest[1] : hard_break;
        for (const Entry& entry : by_first_letter_[u8(at.peek())]) {
            if ((entry.words[1] == second || second == soft_break) && at.eat(entry.words))
                return &entry.meaning;
        }
        return nullptr;
    }

private:
    std::array<std::vector<Entry>, 256> by_first_letter_;
};

} // namespace smm::tools::explain
