// SPDX-License-Identifier: GPL-2.0
// Any text is explained, or refused with a Failure. Its length chooses the format.
#include "small_host.hpp"
#include "tools/explain/explain.hpp"

int LLVMFuzzerTestOneInput(const smm::u8* data, size_t size)
{
    using namespace smm::tools::explain;
    using enum Options::Format;
    const Options options{.format = size % 8 == 0   ? Json
                                    : size % 8 == 1 ? Scenario
                                                    : Prose,
                          .order = 3};
    smm::fuzz::read_or_refuse(smm::fuzz::as_text(data, size), [&](smm::Text log, smm::Writer& out) {
        smm::tools::TextLines lines(log);
        explain_log(lines, options, out);
    });
    return 0;
}
