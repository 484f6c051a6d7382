// SPDX-License-Identifier: GPL-2.0
#include "console/policies.hpp"

#include "console/spelling.hpp"

namespace smm {

Result<const PolicyKind*> find_policy(Text name)
{
    Spelling spelling(name);
    for (const PolicyKind* policy : policies()) {
        if (equal_ignoring_case(policy->name, name))
            return policy;
        spelling.consider(policy->name);
    }
    return spelling.unknown("policy", "`show policies` lists them");
}

// The linker's order differs between hosts, and a reply must not.
const PolicyKind* policy_after(const PolicyKind* previous)
{
    const auto key = [](const PolicyKind* kind) { return kind->make != nullptr ? kind->name : ""; };
    const PolicyKind* next = nullptr;
    for (const PolicyKind* each : policies()) {
        if ((previous == nullptr || key(each) > key(previous)) &&
            (next == nullptr || key(each) < key(next)))
            next = each;
    }
    return next;
}

} // namespace smm
