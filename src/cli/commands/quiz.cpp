// SPDX-License-Identifier: GPL-2.0
#include "tools/quiz/quiz.hpp"

#include "cli/commands/options.hpp"
#include "cli/output.hpp"
#include "cli/process_host.hpp"

namespace smm::cli {
namespace {

struct QuizJob {
    std::string topic;
    std::optional<u64> seed;
    bool answers = false;
    bool lists_topics = false;
};

QuizJob parse_quiz_job(Words arguments)
{
    constexpr OptionSpec quiz_options[] = {{"--seed"}, {"--answers", false}, {"--topics", false}};
    QuizJob job;
    for (const Option& option : parse_options(arguments, quiz_options)) {
        if (option.name == "--seed")
            job.seed = parse_seed(option.value);
        else if (option.name == "--answers")
            job.answers = true;
        else if (option.name == "--topics")
            job.lists_topics = true;
        else if (job.topic.empty())
            job.topic = option.value;
        else
            throw Failure("expected one topic, or none for a mix; the seed goes after --seed");
    }
    return job;
}

std::string output_of(const QuizJob& job)
{
    if (job.lists_topics)
        return topics_text();
    if (!job.seed)
        throw Failure("quiz needs --seed N: any number, and the same one gives the same problems");
    std::string quiz = make_quiz(job.topic, *job.seed);
    if (!job.answers)
        return quiz;
    ProcessHost host;
    must(host.start());
    return with_answers(host.console(), quiz);
}

int print_quiz(Words arguments)
{
    FileWriter(stdout).write(output_of(parse_quiz_job(arguments)));
    return 0;
}

} // namespace

const Subcommand quiz_subcommand{"quiz", "[TOPIC] --seed N [--answers]",
                                 "print problems to solve by hand; --topics lists the topics",
                                 print_quiz};

} // namespace smm::cli
