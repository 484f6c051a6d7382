// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <csignal>

#include "core/base/pinned.hpp"

namespace smm::cli {

// While one exists, Ctrl-C does not end the program. It ends a read, and makes
// smm_host_yield() say that the command should give up.
class Interrupts : Pinned {
public:
    Interrupts();
    ~Interrupts();

    static bool pending();

    // Whether one was pending. It no longer is.
    static bool take();

private:
    struct sigaction before_ {};
};

} // namespace smm::cli
