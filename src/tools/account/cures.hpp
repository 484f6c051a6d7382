// SPDX-License-Identifier: GPL-2.0
// What to do about memory that somebody holds.
#pragma once

#include "tools/account/account.hpp"

namespace smm::tools {

// One piece of advice. Lists of them have the best first.
struct Step {
    enum class For : u8 { Administrator, Author, Investigator };

    For whom = For::Administrator;
    std::string action;     // starts small, so that it can end a sentence: "add swap"
    std::string detail{};   // whole sentences: how, and at what price
    std::string evidence{}; // a sum that shows it to work
};

Text name_of(Step::For whom);

// What would make `holder` hold less. `swap` is nothing if it is not known.
std::vector<Step> cures_for(const Holder& holder, std::optional<Swap> swap);

// Under a heading for each reader.
void print_steps(Writer& out, std::span<const Step> steps);

} // namespace smm::tools
