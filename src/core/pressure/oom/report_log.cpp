// SPDX-License-Identifier: GPL-2.0
#include "core/pressure/oom/report_log.hpp"

namespace smm {

void ReportLog::Ring::write(Text text)
{
    for (const char letter : text)
        letters[written++ % letters.size()] = letter;
}

Result<> ReportLog::print(Writer& out)
{
    while (busy_.exchange(true))
        TRY(yield());

    const Text letters(ring_.letters.data(), ring_.letters.size());
    const size_t newest = ring_.written % letters.size();
    if (ring_.written >= letters.size()) {
        out.write("[older reports were overwritten]\n");
        out.write(after_first(letters, newest));
    }
    out.write(first_of(letters, newest));
    busy_.set(false);

    if (const u64 missed = missed_.get(); missed > 0)
        out.print("[{} reports came while the log was in use, and are not here]\n", missed);
    return {};
}

} // namespace smm
