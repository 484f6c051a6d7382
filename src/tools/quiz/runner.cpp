// SPDX-License-Identifier: GPL-2.0
#include "tools/quiz/runner.hpp"

#include "tools/text/failure.hpp"
#include "tools/text/writers.hpp"

namespace smm::tools::quiz {
namespace {

struct Sorter final : Writer {
    void write(Text text) override
    {
        (is_narration(text) ? response.narration : response.reply) += text;
    }

    Response response;
};

} // namespace

Runner::Runner(Console& console) : script_(must(Script::create(console))) {}

Response Runner::run(Text command)
{
    // The blank keeps a stray first byte from being taken for UTF-16's mark.
    const std::string line = formatted(" {}\n", command);
    Text bytes = line;
    Sorter sorter;
    sorter.response.is_error = script_->feed(bytes, sorter) != Outcome::Fine;
    return std::move(sorter.response);
}

} // namespace smm::tools::quiz
