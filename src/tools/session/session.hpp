// SPDX-License-Identifier: GPL-2.0
// What the program and the browser both do with a console.
#pragma once

#include <functional>
#include <string>

#include "console/script.hpp"

namespace smm::tools {

// With the default machine of the guest that scripts/run boots, so that all hosts give the same
// replies. A host serves one console at a time.
Result<Owned<Console>> start_console(Host& host);

struct Scenario {
    // Gives the next bytes, or none at the end.
    using Source = std::function<Text()>;

    // `text` must outlive it.
    static Scenario of(std::string name, Text text);

    std::string name;
    Source source;

    // Its replies and its complaint go before the same eyes, so an error needs only the latter.
    bool on_one_screen = false;
};

struct Ending {
    Outcome outcome = Outcome::Fine;

    // Whole lines for standard error, such as "NAME:LINE: expected ...". If all was Fine, it can
    // still hold a warning.
    std::string complaint{};
};

// How a script ended, whose last line had this outcome.
Ending ending_of(const Script& script, Outcome outcome, Text name);

// Runs a scenario to its end, or to the first line that is not Fine.
Ending run_scenario(Console& console, const Scenario& scenario, Writer& replies);

// The same, with the scenario's comments and commands among the replies.
Ending show_scenario(Console& console, const Scenario& scenario, Writer& replies);

// And with narration too, as `run --narrate` gives it.
Ending narrate_scenario(Console& console, const Scenario& scenario, Writer& replies);

} // namespace smm::tools
