// SPDX-License-Identifier: GPL-2.0
// Any text is explained in each format, or refused with a Failure.
#include "cli/explain/explain.hpp"
#include "small_host.hpp"

namespace smm::fuzz {
namespace {

using cli::explain::Options;

void explain(Text log, const Options& options)
{
    read_or_refuse(log, [&](Text input, Writer& out) {
        cli::TextLines lines(input);
        cli::explain::explain_log(lines, options, out);
    });
}

} // namespace
} // namespace smm::fuzz

int LLVMFuzzerTestOneInput(const smm::u8* data, size_t size)
{
    using namespace smm::fuzz;
    const smm::Text log = as_text(data, size);
    explain(log, {.format = Options::Format::Prose, .order = 3});
    explain(log, {.format = Options::Format::Json});
    explain(log, {.format = Options::Format::Scenario});
    return 0;
}
