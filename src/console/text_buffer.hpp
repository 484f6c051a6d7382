// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/base/memory.hpp"

namespace smm {

// Text that grows as it is written to.
class TextBuffer final : public Writer {
public:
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

    // False if the host ran out of memory, and the end is missing.
    bool complete() const { return complete_; }

private:
    [[gnu::noinline]] bool grow(size_t letters) { return complete_ = reserve(letters).ok(); }

    Vector<char> letters_;
    bool complete_ = true;
};

} // namespace smm
