// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/base/atomic.hpp"
#include "core/base/memory.hpp"

namespace smm {

// The latest reports of failures and kills. They never go to the host's log,
// where they could be taken for the host's own.
class ReportLog {
public:
    // Calls `report` with a Writer. It never waits, so it is safe in an
    // interrupt: if the log is in use, the report is only counted.
    template <typename Report>
    void add(Report report)
    {
        if (busy_.exchange(true)) {
            missed_.add(1);
            return;
        }
        report(static_cast<Writer&>(ring_));
        busy_.set(false);
    }

    // It may sleep.
    Result<> print(Writer& out);

private:
    struct Ring final : Writer {
        void write(Text text) override;

        std::array<char, 64 * kib> letters{};
        u64 written = 0;
    };

    Atomic<bool> busy_;
    Atomic<u64> missed_;
    Ring ring_;
};

} // namespace smm
