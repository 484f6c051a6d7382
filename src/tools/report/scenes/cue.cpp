// SPDX-License-Identifier: GPL-2.0
#include "tools/report/scenes/cue.hpp"

#include <algorithm>

#include "console/objects.hpp"
#include "tools/text/writers.hpp"

namespace smm::tools {
namespace {

constexpr std::array<Text, 4> commands_with_address{"poke", "peek", "kfree", "pointer"};

// A line that is wrong gets its error when it runs.
Result<> aim(Cue& cue, Console& console, std::string line)
{
    Text text = close_up(line);
    const Command& command = *TRY(find_command(take_word(text)));
    Arguments args;
    TRY(args.parse(command.name, command.usage, text));
    if (command.name == "vpage") {
        cue.offset = i64(TRY(args.size("offset")));
        return {};
    }
    NullWriter nobody;
    cue.target = TRY(parse_address({console, args, nobody}, command.name == "pointer" ? 1 : 0));
    cue.offset = TRY(args.offset());
    cue.bytes = TRY(args.size("size", 1));
    return {};
}

} // namespace

Cue Cue::of(Console& console, Text line)
{
    line = take_until(line, '#');
    line = first_of(line, line.find("=>"));
    Text words = line;
    Cue cue;
    cue.command = take_word(words);
    cue.name = take_word(words);
    if (cue.command == "vpage" || std::ranges::count(commands_with_address, cue.command) > 0) {
        if (!aim(cue, console, std::string(line)).ok())
            cue.target = nullptr;
    }
    return cue;
}

} // namespace smm::tools
