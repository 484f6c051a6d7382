// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <atomic>
#include <thread>

#include "core/base/pinned.hpp"
#include "core/base/result.hpp"

namespace smm::cli {

// A machine of terabytes costs nothing until its pages are written, so no allocation fails before
// this computer is full. While a watch exists, a thread stops the command that would fill it.
class MemoryWatch : Pinned {
public:
    MemoryWatch();

    // Whether the running command should give up.
    static bool alarmed() { return alarm_.load(std::memory_order_relaxed); }

    // An error if there was an alarm. There no longer is.
    static Result<> take_alarm()
    {
        if (!alarmed())
            return {};
        alarm_ = false;
        return Error(Cause::NoMemory, "{}", complaint);
    }

private:
    static constexpr const char* complaint =
        "stopped before this computer runs out of memory, or SHADOWMM_MEMORY does; "
        "write to fewer pages, or `boot` to give them back";

    static void watch(const std::stop_token& stop, i64 limit);

    static inline constinit std::atomic<bool> alarm_ = false;
    std::jthread thread_;
};

} // namespace smm::cli
