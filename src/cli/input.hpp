// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <chrono>
#include <string>
#include <vector>

#include "tools/text/failure.hpp"
#include "tools/text/text_lines.hpp"

struct gzFile_s;

namespace smm::cli {

using namespace tools;

// A file, or standard input for "-", read a piece at a time. It may be gzipped.
class Input {
public:
    explicit Input(const std::string& path);
    Input(const Input&) = delete;
    Input& operator=(const Input&) = delete;
    ~Input();

    // Empty at the end. The text lasts until the next call.
    Text read();

    // All that is left. If that is more than `most` bytes, it throws a Failure with the file's name
    // and `complaint`.
    std::string read_all(size_t most, const std::string& complaint);

    // Waits for at most `patience`, and takes the time that it waited off that. True if read() will
    // not block.
    bool wait(std::chrono::nanoseconds& patience) const;

    const std::string& name() const { return name_; }

    // They read from this, which must outlive them.
    TextLines lines()
    {
        return {[this] { return read(); }, name_};
    }

private:
    Text read_plain();
    Text read_gzipped();

    std::string name_;
    int file_ = -1;
    gzFile_s* gzipped_ = nullptr;
    std::vector<char> buffer_;
};

} // namespace smm::cli
