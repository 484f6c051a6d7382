// SPDX-License-Identifier: GPL-2.0
#include "cli/prompt/lessons.hpp"

#include <algorithm>

#include "console/spelling.hpp"
#include "tools/text/failure.hpp"
#include "tools/text/tokens.hpp"
#include "tools/text/writers.hpp"

namespace smm::cli {
namespace {

namespace fs = std::filesystem;
using tools::Failure;

// Nothing if it can't be read.
std::vector<fs::path> contents_of(const fs::path& folder)
{
    std::vector<fs::path> paths;
    std::error_code error;
    for (fs::directory_iterator at(folder, error), end; !error && at != end; at.increment(error))
        paths.push_back(at->path());
    std::ranges::sort(paths);
    return paths;
}

bool is_folder(const fs::path& path)
{
    std::error_code missing;
    return fs::is_directory(path, missing);
}

std::optional<u64> number_of(Text name)
{
    return tools::to_number(take_until(name, '-'));
}

Text title_of(Text name)
{
    take_until(name, '-');
    return name;
}

// "Per CPU" is in 03-per-cpu-lists.
std::string as_name(Text words)
{
    std::string name(words.ends_with(".smm") ? first_of(words, words.size() - 4) : words);
    for (char& letter : name)
        letter = letter == ' ' || letter == '_' ? '-' : to_lower(letter);
    return name;
}

} // namespace

Lessons::Lessons(fs::path folder) : folder_(std::move(folder))
{
    for (const fs::path& path : contents_of(folder_)) {
        if (path.extension() == ".smm" && number_of(path.stem().native()))
            names_.push_back(path.stem());
    }
}

Lessons Lessons::of_this_program()
{
    std::error_code unknown;
    const fs::path prefix = fs::read_symlink("/proc/self/exe", unknown).parent_path().parent_path();
    const fs::path in_checkout = prefix / "docs/lessons";
    return Lessons(is_folder(in_checkout) ? in_checkout : prefix / "share/shadowmm/lessons");
}

std::string Lessons::find(Text wanted) const
{
    std::error_code missing;
    if (wanted.find('/') != Text::npos || fs::is_regular_file(wanted, missing))
        return std::string(wanted);
    if (names_.empty())
        throw Failure(tools::formatted("there is no file '{}', and no lesson in {}", wanted,
                                       Text(folder_.native())));

    const std::optional<u64> number = tools::to_number(wanted);
    const std::string part = as_name(wanted);
    Spelling spelling(wanted);
    std::vector<std::string> matches;
    for (const std::string& name : names_) {
        if (number ? number == number_of(name) : part == title_of(name))
            return path_of(name);
        if (!number && name.find(part) != std::string::npos)
            matches.push_back(name);
        spelling.consider(title_of(name));
    }
    if (matches.empty())
        throw Failure(spelling.unknown("lesson or file", "`load` lists the lessons"));
    if (matches.size() > 1)
        throw Failure(tools::formatted("'{}' fits more than one lesson, such as {} and {}", wanted,
                                       Text(matches[0]), Text(matches[1])));
    return path_of(matches[0]);
}

void Lessons::list(Writer& out) const
{
    if (names_.empty())
        out.print("There is no lesson in {}.\n", Text(folder_.native()));
    for (const std::string& name : names_)
        out.print("{:4}  {}\n", number_of(name).value_or(0), title_of(name));
    out.write("`load` takes a lesson's number or name, or a scenario file.\n");
}

std::vector<std::string> Lessons::choices(Text typed) const
{
    std::vector<std::string> choices;
    const auto offer = [&](Text choice) {
        if (choice.starts_with(typed))
            choices.emplace_back(choice);
    };
    for (const std::string& name : names_) {
        offer(name);
        if (!typed.empty())
            offer(title_of(name));
    }

    // With no slash, npos + 1 leaves nothing.
    const std::string folder(first_of(typed, typed.rfind('/') + 1));
    for (const fs::path& path : contents_of(folder.empty() ? "." : folder)) {
        const std::string name = path.filename();
        if (name.ends_with(".smm") || name.ends_with(".smm.gz"))
            offer(folder + name);
        else if (!typed.empty() && is_folder(path))
            offer(folder + name + '/');
    }
    std::ranges::sort(choices);
    choices.erase(std::unique(choices.begin(), choices.end()), choices.end());
    return choices;
}

} // namespace smm::cli
