// SPDX-License-Identifier: GPL-2.0
#include "tools/quiz/quiz.hpp"

#include <set>

#include "course_support.hpp"
#include "tools/quiz/form.hpp"
#include "tools/quiz/topic.hpp"

namespace smm::test {
namespace {

using namespace tools;

std::string answered(Text topic, u64 seed)
{
    return with_answers(Shadow().console(), make_quiz(topic, seed));
}

std::string commands_in(Text quiz)
{
    std::string commands;
    for (const SheetLine& line : read_sheet(quiz, "quiz"))
        commands += line.command;
    return commands;
}

std::string answers_in(Text quiz)
{
    std::string answers;
    for (const SheetLine& line : read_sheet(quiz, "quiz"))
        answers += line.answer ? *line.answer + "; " : "";
    return answers;
}

TEST(Quiz, EveryTopicIsAScenarioOnceAnsweredAndScoresNothingBefore)
{
    for (const quiz::Topic* topic : quiz::topics()) {
        for (u64 seed = 0; seed < 4; ++seed) {
            const std::string key = answered(topic->name, seed);
            SCOPED_TRACE(key);
            EXPECT_TRUE(holds(key));
            const Grade full = graded(key);
            EXPECT_EQ(full.status(), 0);
            EXPECT_GE(full.marks.size(), 2U);
            EXPECT_LE(full.marks.size(), 8U);

            const Grade blank = graded(make_quiz(topic->name, seed));
            EXPECT_EQ(blank.status(), 1);
            EXPECT_EQ(blank.right(), 0U);
            EXPECT_EQ(blank.marks.size(), full.marks.size());
        }
    }
}

TEST(Quiz, AClassGetsMostlyDifferentProblems)
{
    for (const quiz::Topic* topic : quiz::topics()) {
        std::set<std::string> different;
        for (u64 seed = 1000; seed < 1030; ++seed)
            different.insert(commands_in(make_quiz(topic->name, seed)));
        EXPECT_GE(different.size(), 25U) << topic->name;
    }
}

// A seed that has been handed out must keep its problems.
TEST(Quiz, ASeedKeepsItsProblemsAndAnswers)
{
    EXPECT_EQ(answers_in(answered("buddy", 7)),
              "pfn=64; pfn=128; pfn=160; pfn=192; Normal 0 0 0 0 0 1 1 0 1 1 0; "
              "Normal 0 0 0 0 0 0 1 1 1 1 0; ");
    EXPECT_EQ(answers_in(answered("oom", 1)),
              "Killed process 3 (mail); Killed process 1 (editor); ");
}

TEST(Quiz, AMixAndTheLargestSeedCanBeGraded)
{
    const std::string key = answered("", ~u64{0});
    EXPECT_TRUE(key.starts_with("# Quiz: mix, seed 18446744073709551615\n"));
    EXPECT_EQ(graded(key).status(), 0);
    EXPECT_TRUE(graded(key).notes.empty());
}

TEST(Quiz, RefusesBadTopicsAndSeeds)
{
    EXPECT_THROW(make_quiz("budy", 1), Failure);
    for (const Text word : {"", "-1", "1.5", "seven", "18446744073709551616"})
        EXPECT_THROW(parse_seed(word), Failure) << word;
    EXPECT_EQ(parse_seed("0042"), 42U);
}

TEST(Quiz, RunSaysThatAQuestionIsOpen)
{
    const Transcript transcript = Shadow().run("alloc a => ?");
    EXPECT_EQ(transcript.outcome, Outcome::Mismatch);
    EXPECT_TRUE(contains(transcript.complaint, "has no answer yet"));
}

TEST(Form, PicksTheWordsThatFit)
{
    using quiz::words_fitting;
    EXPECT_EQ(words_fitting("node=<n> zone=<z>", "a pfn=4 node=0  zone=DMA"), "node=0 zone=DMA");
    EXPECT_EQ(words_fitting("failed or pfn=<n>", "a pfn=4"), "pfn=4");
    EXPECT_EQ(words_fitting("(<name>)", "() (editor)"), "(editor)");
    EXPECT_EQ(words_fitting("ok or error - overflow", "error - overflow: x"), "error - overflow");
    EXPECT_EQ(words_fitting("pfn=<n>", "a failed"), "");
    EXPECT_EQ(words_fitting("", "a failed"), "");
}

class Grading : public testing::Test {
protected:
    // The marks of the key, with another answer to `alloc b order=6`.
    Grade with_answer(Text answer) const { return graded(edited(key, "pfn=64", answer)); }

    const std::string key = answered("buddy", 7);
};

TEST_F(Grading, AMissIsExplainedAndTheRestStillCount)
{
    const Grade result = with_answer("pfn=128");
    EXPECT_EQ(result.status(), 1);
    EXPECT_EQ(result.marks[0].expected, "pfn=64");
    EXPECT_TRUE(contains(result.marks[0].narration, "64-127"));
    EXPECT_TRUE(result.text().ends_with("\n5 of 6 right\n"));
    EXPECT_TRUE(contains(result.json(), R"("status":1,"right":5,"total":6)"));
}

TEST_F(Grading, AViewIsExplainedByTheCommandsBeforeIt)
{
    const Grade result = graded(edited(key, "Normal 0 0 0 0 0 1", "Normal 0 0 0 0 2 0"));
    EXPECT_TRUE(contains(result.marks[4].narration, "`free c`"));
    EXPECT_TRUE(contains(result.marks[4].narration, "merge"));
}

TEST_F(Grading, AnAnswerMustSayWhatWasAsked)
{
    for (const Text answer : {"", "?", "b", "order=6", "zone=Normal", "64", "pfn=6", "pfn=64 x"})
        EXPECT_EQ(with_answer(answer).right(), 5U) << answer;
    for (const Text answer : {"b pfn=64 order=6", "  pfn=64  # the buddy of a"})
        EXPECT_EQ(with_answer(answer).status(), 0) << answer;
}

TEST_F(Grading, DeletedQuestionsAreMisses)
{
    const Grade cut = graded(key.substr(0, key.find("alloc d")));
    EXPECT_EQ(cut.right(), 2U);
    EXPECT_EQ(cut.marks.size(), 6U);

    const Grade one = graded(edited(key, "show buddyinfo => Normal 0 0 0 0 0 1 1 0 1 1 0", ""));
    EXPECT_EQ(one.right(), 5U);
    EXPECT_TRUE(contains(one.marks[4].reason, "deleted"));
}

TEST_F(Grading, AnEditedProblemIsMarkedAsItWasSet)
{
    // True of the edited problem.
    const std::string work = edited(edited(key, "a order=6", "a order=7"), "pfn=64", "pfn=128");
    const Grade result = graded(work);
    EXPECT_FALSE(result.marks[0].is_right());
    ASSERT_EQ(result.notes.size(), 2U);
    EXPECT_TRUE(contains(result.notes[0], "`alloc a order=6` was changed"));
}

TEST_F(Grading, AddedLinesEarnNothing)
{
    EXPECT_EQ(graded(key + "check => ok\n").marks.size(), 6U);
    EXPECT_EQ(graded(key + "check => fine\n").status(), 1);
    EXPECT_EQ(graded(key + "chek\n").status(), 2);
}

TEST_F(Grading, TheHandoutOverridesTheTitle)
{
    const std::string handout = make_quiz("buddy", 7);
    EXPECT_EQ(graded(answered("buddy", 8), handout).status(), 1);
    EXPECT_EQ(graded(edited(key, "# Quiz: buddy, seed 7", ""), handout).status(), 0);
    EXPECT_EQ(graded("", handout).marks.size(), 6U);
}

TEST_F(Grading, TakesAFileAsWindowsSavesIt)
{
    std::string work = "\xff\xfe";
    for (const char letter : "# Name: A. Student\n" + key) {
        if (letter == '\n')
            work.append({'\r', '\0'});
        work.append({letter, '\0'});
    }
    EXPECT_EQ(graded(work).right(), 6U);
}

TEST(Grade, AnyScenarioIsItsOwnHandout)
{
    const Grade result = graded("alloc a => a\nalloc b => order=0\nalloc c =>\nfree a\n"
                                "free a => ?\nfree a => error\n");
    EXPECT_EQ(result.status(), 1);
    EXPECT_EQ(result.right(), 2U);
    EXPECT_EQ(result.marks.size(), 5U);
}

TEST(Grade, ALineThatCannotRunIsBadInput)
{
    const Grade result = graded("aloc a => pfn=0\nfree b\ncheck => ok\n");
    EXPECT_EQ(result.status(), 2);
    EXPECT_EQ(result.right(), 1U);
    ASSERT_EQ(result.errors.size(), 2U);
    EXPECT_TRUE(result.errors[1].starts_with("work:2: "));
    EXPECT_THROW(graded("check => ok\n\x7f\x01\x02\n"), Failure);
    EXPECT_THROW(graded("# nothing to mark\nalloc a\n"), Failure);
}

} // namespace
} // namespace smm::test
