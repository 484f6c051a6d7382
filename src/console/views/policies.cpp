// SPDX-License-Identifier: GPL-2.0
#include "console/policies.hpp"

#include "console/views/views.hpp"

namespace smm {

Result<> print_policies(Machine& machine, Writer& out)
{
    const PolicyKind* named = machine.pages().layout().policy();
    const PolicyKind* current = named != nullptr ? named : policy_after(nullptr);
    for (const PolicyKind* each = nullptr; (each = policy_after(each)) != nullptr;)
        out.print("{} {:<10} {}\n", each == current ? "*" : " ", each->name, each->summary);
    return {};
}

} // namespace smm
