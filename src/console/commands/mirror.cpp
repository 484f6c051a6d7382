// SPDX-License-Identifier: GPL-2.0
// Commands that look at the host's own memory.
#include "console/mirror/comparison.hpp"
#include "console/mirror/plan.hpp"

namespace smm {
namespace {

Result<> mirror(const Call& call)
{
    Host& host = call.console.host();
    const bool only_print = TRY(call.args.yes_or_no("print"));

    // A scenario may be run elsewhere, so this region does not limit it.
    const u64 most = only_print ? ~u64{0} : host.region_limit();
    const u64 limit = min(TRY(call.args.size("size", most)), most);
    const Owned<Plan> plan = TRY(Plan::create(*TRY(host.snapshot()), limit));
    if (only_print) {
        plan->print_scenario(call.reply);
        return {};
    }
    TRY(plan->boot(call.console));
    plan->print_summary(call.reply);
    return {};
}

Result<> compare(const Call& call)
{
    return print_comparison(*TRY(call.console.host().snapshot()), call.console.pages(), call.reply);
}

constexpr Command mirror_table[] = {
    {"mirror", "[size=SIZE] [print=yes|no]",
     "boot a copy of the host's zones, marks and free lists, or print it as a scenario", mirror},
    {"compare", "", "print the host's free blocks beside the shadow's", compare},
};

} // namespace

constinit const CommandGroup mirror_commands{"Mirroring the host", mirror_table};

} // namespace smm
