// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <zlib.h>

#include <cstring>
#include <stdexcept>
#include <string>
#include <utility>

namespace verify {

// A scenario that is being written. It is gzipped if its name ends in .gz.
class Recording {
public:
    explicit Recording(const std::string& path)
        : path_(path), file_(gzopen(path.c_str(), path.ends_with(".gz") ? "w" : "wT"))
    {
        require(file_ != nullptr);
    }

    Recording(const Recording&) = delete;
    Recording& operator=(const Recording&) = delete;
    ~Recording() { gzclose(file_); }

    void add(const std::string& command, const std::string& expectation = {})
    {
        const std::string line = expectation.empty() ? command : command + " => " + expectation;
        require(gzputs(file_, (line + '\n').c_str()) >= 0);
    }

    void close() { require(gzclose(std::exchange(file_, nullptr)) == Z_OK); }

private:
    void require(bool ok) const
    {
        if (!ok)
            throw std::runtime_error("cannot write " + path_ + ": " + std::strerror(errno));
    }

    std::string path_;
    gzFile file_;
};

} // namespace verify
