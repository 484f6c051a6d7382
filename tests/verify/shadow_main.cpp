// SPDX-License-Identifier: GPL-2.0
// The host's half of scripts/verify.
//
//   verify-shadow shape   SEED PAGE_REQUESTS OBJECT_REQUESTS
//   verify-shadow compare SEED PAGE_REQUESTS OBJECT_REQUESTS [SCENARIO] <TAPE
//
// The exit status is 0 if every answer agrees, 1 if not, and 2 for trouble.
#include <cinttypes>

#include "comparison.hpp"

namespace verify {
namespace {

// The number of CPUs, and then a line for each zone.
void print_shape(const Plan& plan)
{
    std::printf("%u\n", plan.cpus);
    for (const QuietZone& zone : plan.zones)
        std::printf("%u %s %u %" PRIu64 "\n", zone.node, zone.movable ? "Movable" : "Normal",
                    zone.mib, zone.address);
}

void print_tally(const Tally& tally)
{
    std::printf("  %lu page requests, of which %lu failed\n", tally.pages, tally.page_failures);
    std::printf("  %lu slab requests, of which %lu failed\n", tally.objects, tally.object_failures);
    std::printf("  %lu rows of buddyinfo, pagetypeinfo and cache geometry\n", tally.rows);
    std::printf("  with %lu frees, %lu sysctl changes and %lu drains between them\n", tally.frees,
                tally.sysctls, tally.drains);
}

int compare(const Plan& plan, const char* scenario)
{
    std::optional<Recording> recording;
    if (scenario != nullptr)
        recording.emplace(scenario);

    TapeReader tape(stdin);
    Comparison comparison(plan, tape, recording ? &*recording : nullptr);
    const std::optional<Difference> difference = comparison.first_difference();
    if (recording)
        recording->close();

    const Tally& tally = comparison.tally();
    std::printf("%lu answers agreed with Linux %s, and %s:\n",
                tally.pages + tally.objects + tally.rows, comparison.release().c_str(),
                difference ? "then one differed" : "none differed");
    print_tally(tally);
    if (!difference) {
        comparison.paths().print(stdout);
        return 0;
    }
    std::printf("The first difference: %s\n  Linux:  %s\n  shadow: %s\n",
                difference->command.c_str(), difference->linux_said.c_str(),
                difference->shadow_said.c_str());
    return 1;
}

} // namespace
} // namespace verify

int main(int count, char** words)
try {
    const std::string job = count >= 5 ? words[1] : "";
    if (job != "shape" && job != "compare")
        throw std::runtime_error("this program is run by scripts/verify");

    const verify::Plan plan({words + 2, 3});
    if (job == "compare")
        return verify::compare(plan, words[5]);
    verify::print_shape(plan);
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "verify-shadow: %s\n", error.what());
    return 2;
}
