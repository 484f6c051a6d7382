// SPDX-License-Identifier: GPL-2.0
#include <algorithm>
#include <filesystem>

#include "cli/colour.hpp"
#include "cli/input.hpp"
#include "cli/process_host.hpp"
#include "support.hpp"
#include "tools/report/recorder.hpp"

namespace smm::test {
namespace {

using tools::Recorder;

std::string coloured(Text text, bool enabled = true)
{
    tools::StringWriter out;
    cli::ColourWriter(out, enabled).write(text);
    return out.text;
}

std::string without_colour(std::string text)
{
    for (size_t at = text.find('\x1b'); at != Text::npos; at = text.find('\x1b', at))
        text.erase(at, text.find('m', at) + 1 - at);
    return text;
}

std::string first_lines_of(const std::string& path, size_t lines)
{
    cli::Input input(path);
    std::string text;
    for (Text piece = input.read(); !piece.empty(); piece = input.read())
        text += piece;
    const auto is_past = [&](char letter) { return letter == '\n' && --lines == 0; };
    return {text.begin(), std::ranges::find_if(text, is_past)};
}

TEST(Pictures, ColourChangesNoLetter)
{
    const std::string map = Shadow("alloc a order=5\n kmalloc b size=8").ask("show map");
    EXPECT_NE(coloured(map), map);
    EXPECT_EQ(without_colour(coloured(map)), map);
    EXPECT_EQ(coloured(map, false), map);
}

TEST(Pictures, NarrationIsDimmedButNotSlabinfosHeading)
{
    EXPECT_EQ(coloured("# split\n"), "\x1b[2m# split\x1b[0m\n");
    const std::string slabinfo = Shadow().ask("show slabinfo");
    EXPECT_EQ(coloured(slabinfo), slabinfo);
}

TEST(Pictures, OnePageShowsInATerabyte)
{
    Shadow shadow("machine max_order=13\n zone Normal size=1T\n boot\n alloc a order=4");
    const std::string map = shadow.ask("show map");
    EXPECT_TRUE(contains(map, "a letter is 524288 pages (2 GiB)"));
    EXPECT_TRUE(contains(map, " 0 |a......."));
    EXPECT_EQ(std::ranges::count(map, '\n'), 14);
}

TEST(Pictures, ATerabyteMakesASmallReport)
{
    cli::ProcessHost host;
    const Recorder recorder(host, "large",
                            "machine max_order=13\n zone Normal size=1T\n boot\n alloc a\n free a");
    EXPECT_EQ(recorder.outcome(), Outcome::Fine);
    EXPECT_LT(recorder.json().size(), 20 * kib);
}

TEST(Pictures, AnyBytesOfAScenarioAreTextInItsJson)
{
    cli::ProcessHost host;
    const std::string json = Recorder(host, "\"a\\\x01\xff", "check # \"],</script>").json();
    EXPECT_TRUE(contains(json, "\"name\":\"\\\"a\\\\\\u0001\xef\xbf\xbd\""));
    EXPECT_TRUE(contains(json, R"("lines":["check # \"],</script>"])"));
}

TEST(Pictures, AReportStopsWhereRunDoes)
{
    for (const Text scenario : {"alloc a\r\n\r\nalloc b => pfn=1\r\ncheck", "machine\nboot",
                                "alloc a\rfree \x01", "# nothing", ""}) {
        const Transcript run = Shadow().run(scenario);
        cli::ProcessHost host;
        const Recorder recorder(host, "f", scenario);
        EXPECT_EQ(recorder.outcome(), run.outcome) << scenario;
        EXPECT_EQ(recorder.complaint(), run.complaint.empty() ? "" : "f:" + run.complaint);
    }
}

// It runs in the checkout.
std::vector<std::string> scenario_files()
{
    std::vector<std::string> files;
    for (const char* directory : {"docs/lessons", "tests/scenarios", "tests/recordings"}) {
        std::error_code missing;
        for (const auto& entry : std::filesystem::directory_iterator(directory, missing)) {
            const std::filesystem::path& path = entry.path();
            if (path.extension() == ".smm" || path.stem().extension() == ".smm")
                files.push_back(path);
        }
    }
    std::ranges::sort(files);
    return files;
}

TEST(Pictures, HaveScenariosToFollow)
{
    EXPECT_GT(scenario_files().size(), 30U);
}

// A case for each file, so that they can be shared out among the cores.
using PicturesOf = testing::TestWithParam<std::string>;

TEST_P(PicturesOf, EventsMissNoChange)
{
    const std::string& path = GetParam();
    const std::string scenario = first_lines_of(path, 400);
    cli::ProcessHost host;
    const std::string usual = Recorder(host, path, scenario).json();
    EXPECT_TRUE(usual == Recorder(host, path, scenario, Recorder::Care::Thorough).json());
}

INSTANTIATE_TEST_SUITE_P(Each, PicturesOf, testing::ValuesIn(scenario_files()));

} // namespace
} // namespace smm::test
