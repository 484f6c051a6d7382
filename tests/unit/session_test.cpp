// SPDX-License-Identifier: GPL-2.0
// How a scenario ends, and how the prompt finds one.
#include "tools/session/session.hpp"

#include <algorithm>

#include "cli/prompt/lessons.hpp"
#include "support.hpp"
#include "tools/report/recorder.hpp"
#include "tools/text/writers.hpp"

namespace smm::test {
namespace {

constexpr Text unfinished = "check\nmachine\nzone Normal size=4M\n";

tools::Ending ending_of(Text scenario)
{
    tools::NullWriter nowhere;
    return run_scenario(Shadow().console(), tools::Scenario::of("s", scenario), nowhere);
}

TEST(Session, WarnsOfADescriptionThatIsLeftOpen)
{
    const tools::Ending ending = ending_of(unfinished);
    EXPECT_EQ(ending.outcome, Outcome::Fine);
    EXPECT_TRUE(ending.complaint.starts_with("s:2: warning: the scenario ends inside"));
    EXPECT_TRUE(ending_of("machine\nmachine cpus=2").complaint.starts_with("s:2: warning"));
    EXPECT_EQ(ending_of("machine\nzone Normal size=4M\nboot").complaint, "");
    EXPECT_EQ(ending_of("machine\ncancel").complaint, "");
}

TEST(Session, ARecordingKnowsThatItsLastMachineWasNeverMade)
{
    cli::ProcessHost host;
    const tools::Recorder recorder(host, "s", unfinished);
    EXPECT_EQ(recorder.outcome(), Outcome::Fine);
    EXPECT_EQ(recorder.last_words(), ending_of(unfinished).complaint);
    EXPECT_TRUE(contains(recorder.json(), "\"unbooted\":true"));
}

TEST(Session, OnOneScreenOnlyTheComplaintHasTheErrorThatStopsIt)
{
    for (const bool on_one_screen : {false, true}) {
        auto scenario = tools::Scenario::of("s", "free a => error\nfree b");
        scenario.on_one_screen = on_one_screen;
        tools::StringWriter replies;
        const tools::Ending ending = run_scenario(Shadow().console(), scenario, replies);
        EXPECT_EQ(ending.outcome, Outcome::Failed);
        EXPECT_TRUE(contains(ending.complaint, "s:2: expected no error, got \"error - "));
        EXPECT_EQ(std::ranges::count(replies.text, '\n'), on_one_screen ? 1 : 2);
    }
}

TEST(Lessons, AreFoundByNumberOrName)
{
    const cli::Lessons lessons("docs/lessons");
    for (const Text wanted : {"3", "03", "per-cpu-lists", "Per CPU", "03-per-cpu-lists.smm"})
        EXPECT_EQ(lessons.find(wanted), "docs/lessons/03-per-cpu-lists.smm") << wanted;
    EXPECT_EQ(lessons.find("some/file.smm"), "some/file.smm");
    for (const Text wanted : {"0", "999", "and", "nonsense"})
        EXPECT_THROW(lessons.find(wanted), tools::Failure) << wanted;
    EXPECT_THROW(cli::Lessons("nowhere").find("1"), tools::Failure);
}

TEST(Lessons, CompleteAsDoFiles)
{
    using Choices = std::vector<std::string>;
    const cli::Lessons lessons("docs/lessons");
    EXPECT_EQ(lessons.choices("water"), Choices{"watermarks"});
    EXPECT_EQ(lessons.choices("04"), Choices{"04-watermarks"});
    EXPECT_EQ(lessons.choices("scr"), Choices{"scripts/"});
    EXPECT_EQ(lessons.choices("scripts/to"), Choices{"scripts/tour.smm"});
}

} // namespace
} // namespace smm::test
