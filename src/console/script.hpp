// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "console/console.hpp"
#include "console/line_reader.hpp"
#include "console/text_buffer.hpp"

namespace smm {

// How a line ended. The values are the program's exit statuses.
enum class Outcome : u8 {
    Fine = 0,
    Mismatch = 1, // the reply differed from the line's `=>`
    Failed = 2,   // the reply was an error that no `=>` expected
};

// Runs a stream of scenario text on a console, and holds each reply to its
// expectation. Whether to go on after a line that was not Fine is the caller's choice.
class Script : Pinned {
public:
    static Result<Owned<Script>> create(Console& console);

    // Takes bytes from the front of `bytes`, up to the end of one line, and
    // runs the line if it is complete.
    Outcome feed(Text& bytes, Writer& replies);

    // Runs a last line that has no newline.
    Outcome finish(Writer& replies);

    u64 line_number() const { return reader_.line_number(); }

    // After a line that was not Fine: what was expected, and what came.
    const char* complaint() const { return complaint_.c_str(); }

    // After a line that Failed.
    Cause cause() const { return cause_; }

private:
    friend Owned<Script>;
    explicit Script(Console& console) : console_(console) {}

    Outcome run_line(Writer& replies);
    Result<> execute_line(Text& expectation);
    Outcome judge(bool failed, Text expectation);

    Console& console_;
    LineReader reader_;
    TextBuffer reply_;
    FixedText<2048> complaint_;
    Cause cause_ = Cause::Invalid;
};

} // namespace smm
