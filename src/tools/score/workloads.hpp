// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "tools/score/tenant.hpp"

namespace smm::tools {

// Its machine has one Normal zone.
struct Workload {
    Text name;
    Text summary;
    u64 bytes;
    unsigned cpus;
    Marks (*play)(Trial& trial, Tenant& tenant);
};

std::span<const Workload> workloads();

Marks score(Console& console, const Workload& workload, const PolicyKind& policy, u64 seed,
            const Clock& clock);

} // namespace smm::tools
