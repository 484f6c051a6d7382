// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <string>

#include "core/base/text.hpp"

namespace smm::tools::explain {

// What systemd, Kubernetes and container runtimes put in a cgroup's path. Each may be empty.
struct CgroupOwner {
    std::string pod;       // its UID
    std::string container; // its whole ID
    std::string unit;

    static CgroupOwner of(Text path);
};

} // namespace smm::tools::explain
