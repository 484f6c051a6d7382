// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/base/text.hpp"

namespace smm::cli {

// What `load` can load: the lessons in a folder, which are named like 04-watermarks.smm, and any
// other scenario file.
class Lessons {
public:
    explicit Lessons(std::filesystem::path folder);

    // Those of this program's checkout, or those that were installed with it.
    static Lessons of_this_program();

    // `wanted` is a file, a lesson's number, or a part of one lesson's name. Otherwise it throws a
    // Failure.
    std::string find(Text wanted) const;

    void list(Writer& out) const;

    // The lessons, scenario files and folders that start with `typed`, sorted.
    std::vector<std::string> choices(Text typed) const;

private:
    std::string path_of(const std::string& name) const { return folder_ / (name + ".smm"); }

    std::filesystem::path folder_;
    std::vector<std::string> names_; // sorted
};

} // namespace smm::cli
