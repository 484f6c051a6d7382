// SPDX-License-Identifier: GPL-2.0
#include "cli/input.hpp"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>
#include <zlib.h>

#include <cerrno>
#include <cstring>

namespace smm::cli {
namespace {

constexpr size_t piece_size = 64 * kib;

// False for a pipe, which must be passed on as it comes, not when a buffer is full.
bool is_gzipped(int file)
{
    std::array<unsigned char, 2> magic{};
    return pread(file, magic.data(), magic.size(), 0) == 2 && magic[0] == 0x1f && magic[1] == 0x8b;
}

} // namespace

Input::Input(const std::string& path)
    : name_(path),
      file_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC)),
      buffer_(piece_size)
{
    if (file_ < 0)
        throw Failure(name_ + ": " + std::strerror(errno));
    if (is_gzipped(file_))
        gzipped_ = gzdopen(file_, "rb");
}

Input::~Input()
{
    if (gzipped_ != nullptr)
        gzclose(gzipped_);
    else
        close(file_);
}

Text Input::read()
{
    return gzipped_ != nullptr ? read_gzipped() : read_plain();
}

std::string Input::read_all(size_t most, const std::string& complaint)
{
    std::string text;
    for (Text piece = read(); !piece.empty(); piece = read()) {
        text += piece;
        if (text.size() > most)
            throw Failure(name_ + ": " + complaint);
    }
    return text;
}

bool Input::wait(std::chrono::nanoseconds& patience) const
{
    using namespace std::chrono;
    pollfd request{.fd = file_, .events = POLLIN, .revents = 0};
    if (poll(&request, 1, 0) != 0)
        return true;
    const steady_clock::time_point start = steady_clock::now();
    const int ready = poll(&request, 1, int(ceil<milliseconds>(patience).count()));
    patience -= std::min<nanoseconds>(patience, steady_clock::now() - start);
    return ready != 0;
}

Text Input::read_plain()
{
    for (;;) {
        const ssize_t length = ::read(file_, buffer_.data(), buffer_.size());
        if (length >= 0)
            return {buffer_.data(), static_cast<size_t>(length)};
        if (errno != EINTR)
            throw Failure(name_ + ": " + std::strerror(errno));
    }
}

Text Input::read_gzipped()
{
    const int length = gzread(gzipped_, buffer_.data(), piece_size);
    int status = Z_OK;
    gzerror(gzipped_, &status);
    if (length < 0 || status != Z_OK)
        throw Failure(name_ + ": the gzip data is damaged or cut short");
    return {buffer_.data(), static_cast<size_t>(length)};
}

} // namespace smm::cli
