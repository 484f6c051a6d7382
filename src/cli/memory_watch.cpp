// SPDX-License-Identifier: GPL-2.0
#include "cli/memory_watch.hpp"

#include <unistd.h>

#include <condition_variable>
#include <csignal>
#include <fstream>
#include <limits>

#include "console/values.hpp"
#include "core/base/math.hpp"
#include "tools/text/failure.hpp"

namespace smm::cli {
namespace {

constexpr i64 unlimited = i64{1} << 60;

// A command that takes less is not to blame, however short the computer is.
constexpr i64 harmless_growth = 32 * mib;

// Zero if /proc does not say.
i64 bytes_in(const char* path, Text key)
{
    std::ifstream file(path);
    i64 kibs = 0;
    for (std::string word; file >> word && word != key;)
        file.ignore(std::numeric_limits<std::streamsize>::max(), '\n');
    file >> kibs;
    return kibs * i64{kib};
}

i64 limit_from_environment()
{
    const char* text = std::getenv("SHADOWMM_MEMORY");
    if (text == nullptr || *text == '\0')
        return unlimited;
    return i64(min(tools::must(parse_size(text, "SHADOWMM_MEMORY")), u64{unlimited}));
}

// Until the soonest that `room` bytes could be written.
void sleep_while_safe(const std::stop_token& stop, i64 room)
{
    constexpr i64 bytes_per_ms = 8 * mib;
    const std::chrono::milliseconds time(clamp(room / bytes_per_ms, i64{5}, i64{1000}));
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any().wait_for(lock, stop, time, [] { return false; });
}

} // namespace

MemoryWatch::MemoryWatch() : thread_(watch, limit_from_environment()) {}

// The alarm goes off when the program passes `limit`, or the computer is down to `keep`, which is
// as much as the module leaves its host. Some work can't stop half way, so the program is ended
// only if it goes on to overshoot by half of the smaller of the two.
void MemoryWatch::watch(const std::stop_token& stop, i64 limit)
{
    // Ctrl-C must break the main thread's read.
    sigset_t signals;
    sigfillset(&signals);
    pthread_sigmask(SIG_BLOCK, &signals, nullptr);

    const i64 keep = max(bytes_in("/proc/meminfo", "MemTotal:") / 16, i64{64 * mib});
    i64 blameless = 0;
    while (!stop.stop_requested()) {
        const i64 resident = bytes_in("/proc/self/status", "VmRSS:");
        const i64 available = bytes_in("/proc/meminfo", "MemAvailable:");
        const i64 room = min(limit - resident, available > 0 ? available - keep : unlimited);

        if (room >= 0 || resident < blameless) {
            blameless = resident;
        } else if (resident > blameless + harmless_growth) {
            blameless = resident;
            alarm_ = true;
            if (room < -min(keep, limit) / 2) {
                std::fflush(stdout);
                std::fprintf(stderr, "shadowmm: %s\n", complaint);
                _exit(2);
            }
        }
        sleep_while_safe(stop, room);
    }
}

} // namespace smm::cli
