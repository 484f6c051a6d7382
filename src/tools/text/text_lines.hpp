// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <functional>
#include <optional>
#include <string>

#include "core/base/pinned.hpp"
#include "tools/text/failure.hpp"

namespace smm::tools {

// The lines of a log, snapshot or trace, however it was saved: UTF-8 or UTF-16,
// with or without a byte-order mark, and with LF, CRLF or CR. They come as UTF-8
// without terminal escape codes or NULs, and with plain spaces for no-break ones.
// A well-known binary format is refused. Memory use does not grow with the input.
class TextLines : Pinned {
public:
    static constexpr size_t longest_line = 256 * kib;

    // Gives the next bytes, or none at the end.
    using Source = std::function<Text()>;

    TextLines(Source source, std::string name);

    // `bytes` must outlive it.
    explicit TextLines(Text bytes, std::string name = "text");

    // Nothing at the end. The text lasts until the next call.
    std::optional<Text> next();

    // Whether that was only a part of a line longer than longest_line. The next
    // call goes on with the same line.
    bool continues() const { return continues_; }

    u64 line_number() const { return line_number_; }
    const std::string& name() const { return name_; }

    // "NAME:LINE: message"
    Failure failure(const std::string& message) const;

private:
    enum class Encoding : u8 { Unknown, Bytes, Utf16Little, Utf16Big };

    bool refill();
    Text sniff();
    void decode_utf16(Text bytes);
    void append_unit(char16_t unit);
    bool gather_line();

    Source source_;
    std::string name_;
    Encoding encoding_ = Encoding::Unknown;
    std::string start_;   // the bytes that told the encoding
    std::string decoded_; // one piece of UTF-16, as UTF-8
    std::optional<u8> odd_byte_;
    char16_t high_surrogate_ = 0;
    Text unread_;
    std::string line_;
    u64 line_number_ = 0;
    bool continues_ = false;
    bool after_carriage_return_ = false;
    bool ended_ = false;
};

} // namespace smm::tools
