// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/base/memory.hpp"

namespace smm {

// Text that grows as it is written to, until it has about `limit` letters.
class TextBuffer final : public Writer {
public:
    explicit TextBuffer(size_t limit = ~size_t{0}) : limit_(limit) {}

    Result<> reserve(size_t letters) { return letters_.reserve_more(letters); }

    void write(Text text) override
    {
        if (complete_ && (text.size() <= letters_.spare() || grow(text.size())))
            letters_.append_reserved(text);
    }

    void clear()
    {
        letters_.truncate(0);
        complete_ = true;
    }

    Text view() const { return {letters_.begin(), letters_.size()}; }

    // False if it met its limit or the host ran out of memory, and the end is missing.
    bool complete() const { return complete_; }

private:
    [[gnu::noinline]] bool grow(size_t letters)
    {
        return complete_ = letters_.size() < limit_ && reserve(letters).ok();
    }

    Vector<char> letters_;
    size_t limit_;
    bool complete_ = true;
};

} // namespace smm
