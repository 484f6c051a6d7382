// SPDX-License-Identifier: GPL-2.0
#include "tools/quiz/grade.hpp"

#include "cli/commands/options.hpp"
#include "cli/output.hpp"
#include "cli/process_host.hpp"

namespace smm::cli {
namespace {

struct GradeJob {
    std::string work;
    std::optional<std::string> handout;
    bool json = false;
};

GradeJob parse_grade_job(Words arguments)
{
    constexpr OptionSpec grade_options[] = {{"--json", false}, {"--against"}};
    GradeJob job;
    std::vector<std::string> files;
    for (const Option& option : parse_options(arguments, grade_options)) {
        if (option.name == "--json")
            job.json = true;
        else if (option.name == "--against")
            job.handout = option.value;
        else
            files.push_back(option.value);
    }
    if (files.size() != 1)
        throw Failure("expected one file to grade, or - for standard input");
    job.work = files[0];
    if (job.work == "-" && job.handout == "-")
        throw Failure("the file and its handout can't both be standard input");
    return job;
}

std::string read_whole(const std::string& path)
{
    return Input(path).read_all(16 * mib, "grade takes files of up to 16 MiB");
}

int grade_file(Words arguments)
{
    const GradeJob job = parse_grade_job(arguments);
    const std::string work = read_whole(job.work);
    const std::string handout_text = job.handout ? read_whole(*job.handout) : "";
    std::optional<NamedText> handout;
    if (job.handout)
        handout = NamedText{*job.handout, handout_text};

    ProcessHost host;
    must(host.start());
    const Grade result = grade(host.console(), {job.work, work}, handout);
    for (const std::string& error : result.errors)
        FileWriter(stderr).print("{}\n", Text(error));
    FileWriter(stdout).write(job.json ? result.json() : result.text());
    return result.status();
}

} // namespace

const Subcommand grade_subcommand{"grade", "[--json] [--against HANDOUT] FILE",
                                  "mark a quiz, or the answer to a lesson, and explain each miss",
                                  grade_file};

} // namespace smm::cli
