// SPDX-License-Identifier: GPL-2.0
#include "tools/report/scenes/cue.hpp"

#include <algorithm>

#include "console/objects.hpp"
#include "tools/text/writers.hpp"

namespace smm::tools {
namespace {

constexpr std::array<Text, 4> commands_with_address{"poke", "peek", "kfree", "pointer"};

std::string in_lower_case(Text word)
{
    std::string lower(word);
    std::ranges::transform(lower, lower.begin(), to_lower);
    return lower;
}

// Options may come before it.
Text first_plain_word(Text arguments)
{
    Text word = take_word(arguments);
    while (word.find('=') != Text::npos)
        word = take_word(arguments);
    return word;
}

// A line that is wrong gets its error when it runs.
Result<> aim(Cue& cue, Console& console, Text arguments)
{
    const Command& command = *TRY(find_command(cue.command));
    Arguments args;
    TRY(args.parse(command.name, command.usage, arguments));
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
    std::string code(first_of(line, line.find("=>")));
    Text words = close_up(code);
    Cue cue;
    cue.command = in_lower_case(take_word(words));
    cue.name = first_plain_word(words);
    if (cue.command == "show")
        cue.name = in_lower_case(cue.name);
    if (cue.command == "vpage" || std::ranges::count(commands_with_address, cue.command) > 0) {
        if (!aim(cue, console, words).ok())
            cue.target = nullptr;
    }
    return cue;
}

} // namespace smm::tools
