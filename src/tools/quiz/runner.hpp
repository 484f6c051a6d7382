// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <string>

#include "console/script.hpp"

namespace smm::tools::quiz {

struct Response {
    std::string reply;
    std::string narration;
    bool is_error = false;
};

// Runs commands one at a time, and goes on after an error.
class Runner {
public:
    explicit Runner(Console& console);

    Response run(Text command);

private:
    Owned<Script> script_;
};

} // namespace smm::tools::quiz
