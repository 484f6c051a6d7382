// SPDX-License-Identifier: GPL-2.0
// What Linux said, on its way from the guest to the host: raw answers, and texts
// that each end in a NUL. The workload tells both ends which comes next.
#pragma once

#include <cstdio>
#include <stdexcept>

#include "workload.hpp"

namespace verify {

class TapeWriter {
public:
    explicit TapeWriter(std::FILE* file) : file_(file) {}

    void write(std::span<const Answer> answers) { put(answers.data(), answers.size_bytes()); }
    void write(const std::string& text) { put(text.c_str(), text.size() + 1); }

private:
    void put(const void* bytes, size_t count)
    {
        if (std::fwrite(bytes, 1, count, file_) != count)
            throw std::runtime_error("cannot write the answers");
    }

    std::FILE* file_;
};

class TapeReader {
public:
    explicit TapeReader(std::FILE* file) : file_(file) {}

    void read(std::span<Answer> answers) { get(answers.data(), answers.size_bytes()); }

    std::string read_text()
    {
        std::string text;
        for (char letter = 0; get(&letter, 1), letter != '\0';)
            text += letter;
        return text;
    }

    bool at_end() { return std::fgetc(file_) == EOF; }

private:
    void get(void* bytes, size_t count)
    {
        if (std::fread(bytes, 1, count, file_) != count)
            throw std::runtime_error("Linux's answers end before the workload does");
    }

    std::FILE* file_;
};

} // namespace verify
