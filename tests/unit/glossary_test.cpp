// SPDX-License-Identifier: GPL-2.0
// `help`, and the glossary's page. After changing an entry, run these with SHADOWMM_REWRITE=1 to
// write the page anew.
#include <algorithm>
#include <cstdlib>
#include <fstream>

#include "console/help.hpp"
#include "console/settings.hpp"
#include "console/slab_flags.hpp"
#include "explain_support.hpp"
#include "support.hpp"

namespace smm::test {
namespace {

std::string help_on(Text word)
{
    static Shadow shadow;
    return shadow.ask("help " + std::string(word));
}

size_t entries_for(Text word, const Chapter& chapter)
{
    return size_t(std::ranges::count_if(chapter.terms,
                                        [&](const Term& term) { return term.is_called(word); }));
}

// Markdown would take the underscores of a flag for emphasis.
std::string as_markdown(Text words)
{
    std::string text;
    for (Text word = take_word(words); !word.empty(); word = take_word(words)) {
        text += text.empty() ? "" : " ";
        text += word.starts_with("__") ? "\\_\\_" + std::string(after_first(word, 2))
                                       : std::string(word);
    }
    return text;
}

std::string glossary_page()
{
    tools::StringWriter page;
    page.write("# Glossary\n\n"
               "<!-- Made from src/console/glossary by tests/unit/glossary_test.cpp. -->\n\n"
               "This page explains the terms, flags and settings that the lessons and the replies "
               "use. The command `help` gives the same\ntext in a scenario, at the prompt and in "
               "the playground, and `help terms` lists the words.\n\n");
    page.print("```console\n$ build/shadowmm help buddy\n{}```\n", Text(help_on("buddy")));
    for (const Chapter* chapter : glossary()) {
        page.print("\n## {}\n", chapter->title);
        for (const Term& term : chapter->terms) {
            page.print("\n**{}**", Text(as_markdown(term.name)));
            Text opening = " (also ";
            for (Text rest = term.aliases; !rest.empty();)
                page.print("{}{}", std::exchange(opening, ", "), take_word(rest));
            page.print("{}: {}\n", term.aliases.empty() ? "" : ")",
                       Text(as_markdown(term.meaning)));
        }
    }
    return page.text;
}

TEST(Glossary, ThePageSaysWhatHelpSays)
{
    const std::string path = "docs/reference/glossary.md";
    if (std::getenv("SHADOWMM_REWRITE") != nullptr)
        std::ofstream(path) << glossary_page();
    EXPECT_EQ(contents_of(path), glossary_page());
}

TEST(Glossary, EveryFlagAndSettingHasOneEntry)
{
    for (const GfpName& flag : gfp_names())
        EXPECT_EQ(entries_for(flag.name, gfp_terms), 1) << flag.name;
    for (const SlabFlagName& flag : slab_flag_names())
        EXPECT_EQ(entries_for(flag.name, slab_flag_terms), 1) << flag.name;
    for (const Setting& setting : settings())
        EXPECT_EQ(entries_for(setting.name, setting_terms), 1) << setting.name;
}

TEST(Glossary, NoWordLeadsToTwoEntries)
{
    for_each_help_word([](Text word) {
        size_t entries = 0;
        for (const Chapter* chapter : glossary())
            entries += entries_for(word, *chapter);
        EXPECT_LE(entries, 1) << word;
    });
}

TEST(Help, ExplainsEveryWordThatItOffers)
{
    for_each_help_word([](Text word) {
        const std::string reply = help_on(word);
        EXPECT_FALSE(reply.empty() || reply.starts_with("error")) << word;
    });
}

TEST(Help, ListsAndTellsEveryTerm)
{
    const std::string terms = help_on("terms");
    for (const Chapter* chapter : glossary()) {
        for (const Term& term : chapter->terms) {
            EXPECT_TRUE(contains_words(terms, term.name)) << term.name;
            EXPECT_TRUE(contains_words(help_on(term.name), term.meaning)) << term.name;
        }
    }
}

} // namespace
} // namespace smm::test
