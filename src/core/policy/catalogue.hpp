// SPDX-License-Identifier: GPL-2.0
// The policies of this build. A file in this folder adds itself with POLICY().
#pragma once

#include "core/page/policy.hpp"

namespace smm {

// In no particular order.
std::span<const PolicyKind* const> policies();

template <typename Rules>
Policy* make_policy(void* room, const FreeView& view)
{
    static_assert(sizeof(Rules) <= PolicyKind::largest_policy,
                  "a policy lives in a small room that its zone keeps");
    static_assert(alignof(Rules) <= alignof(Pages), "that room is aligned for a count of pages");
    static_assert(std::is_trivially_destructible_v<Rules>, "a policy is never destroyed");
    return new (room) Rules(view);
}

} // namespace smm

// The linker gathers these pointers into one array. A kernel would run no static constructor.
#define LIST_POLICY(kind)                                                                          \
    [[gnu::used, gnu::section("smm_policies")]] constexpr const ::smm::PolicyKind* kind##_entry =  \
        &(kind)

#define POLICY(Rules, name, summary)                                                               \
    constexpr ::smm::PolicyKind Rules##_kind{name, summary, ::smm::make_policy<Rules>};            \
    LIST_POLICY(Rules##_kind)
