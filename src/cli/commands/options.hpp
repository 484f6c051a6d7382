// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <unistd.h>

#include <algorithm>

#include "cli/commands/subcommand.hpp"
#include "cli/input.hpp"
#include "console/spelling.hpp"

namespace smm::cli {

struct OptionSpec {
    Text name;
    bool takes_value = true;
    bool may_be_empty = false; // or else, "--name=" takes the next word
};

// A word that is no option, such as a file's name, is a value with an empty `name`.
struct Option {
    Text name;
    std::string value;
};

inline bool means_yes(Text word)
{
    return std::ranges::any_of(std::array<Text, 4>{"yes", "true", "on", "1"},
                               [&](Text yes) { return equal_ignoring_case(word, yes); });
}

// Takes "--name value", "--name=value" and, for a switch, "--name=yes", and keeps the order.
// After "--", all are files. So is a word that is no option and names a file, such as "-a.smm".
inline std::vector<Option> parse_options(Words words, std::span<const OptionSpec> known)
{
    std::vector<Option> options;
    bool only_files = false;
    for (size_t index = 0; index < words.size(); ++index) {
        Text word = words[index];
        if (only_files || word == "-" || !word.starts_with('-')) {
            options.push_back({{}, words[index]});
            continue;
        }
        only_files = word == "--";
        if (only_files)
            continue;

        const bool joined = word.find('=') != Text::npos;
        Result<const OptionSpec*> found =
            find_named(known, take_until(word, '='), "option", "see `shadowmm --help`");
        if (!found.ok()) {
            if (access(words[index].c_str(), F_OK) != 0)
                throw Failure(found.error());
            options.push_back({{}, words[index]});
            continue;
        }
        const OptionSpec& spec = *found.value();
        if (!spec.takes_value && !word.empty() && !means_yes(word))
            throw Failure(std::string(spec.name) + " takes no value");
        if (spec.takes_value && word.empty() && !(joined && spec.may_be_empty)) {
            if (++index == words.size())
                throw Failure(std::string(spec.name) + " needs a value");
            word = words[index];
        }
        options.push_back({spec.name, std::string(word)});
    }
    return options;
}

} // namespace smm::cli
