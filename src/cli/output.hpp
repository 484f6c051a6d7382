// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <cstdio>

#include "tools/text/writers.hpp"

namespace smm::cli {

using namespace tools;

// main() looks at stdout's error flag before it exits.
class FileWriter final : public Writer {
public:
    explicit FileWriter(std::FILE* file) : file_(file) {}

    void write(Text text) override
    {
        if (!text.empty())
            std::fwrite(text.data(), 1, text.size(), file_);
    }

private:
    std::FILE* file_;
};

} // namespace smm::cli
