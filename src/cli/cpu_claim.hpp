// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/base/cpu_word.hpp"

namespace smm::cli {

// While it lives, this thread runs as that CPU of every machine, and its objects come and go with
// no atomic instruction. Another thread that needs the CPU's slab waits until the claim has ended.
// A thread has one claim at a time.
class CpuClaim : Pinned {
public:
    explicit CpuClaim(CpuId cpu);
    ~CpuClaim();

    OwnCpu cpu() const { return cpu_; }

private:
    OwnCpu cpu_;
};

} // namespace smm::cli
