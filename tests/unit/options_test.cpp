// SPDX-License-Identifier: GPL-2.0
#include "cli/commands/options.hpp"

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>

namespace smm::test {
namespace {

std::string parsed(const std::vector<std::string>& words)
{
    constexpr cli::OptionSpec known[] = {{"--json", false}, {"--set"}, {"-e", true, true}};
    std::string text;
    try {
        for (const cli::Option& option : cli::parse_options(words, known))
            text.append(option.name).append("(" + option.value + ")");
    } catch (const tools::Failure& failure) {
        return failure.what();
    }
    return text;
}

TEST(Options, AValueFollowsASignOrASpace)
{
    EXPECT_EQ(parsed({"--set", "a=1", "-", "--set=b=2", "--set=", "c"}),
              "--set(a=1)(-)--set(b=2)--set(c)");
    EXPECT_EQ(parsed({"--json", "--", "--set"}), "--json()(--set)");
    EXPECT_EQ(parsed({"file", "--set"}), "--set needs a value");
    EXPECT_EQ(parsed({"-e=", "file", "-e", "check"}), "-e()(file)-e(check)");
}

TEST(Options, ASwitchMayBeSaidYesTo)
{
    EXPECT_EQ(parsed({"--json=true", "--json=1", "--json=", "file"}),
              "--json(true)--json(1)--json()(file)");
    EXPECT_EQ(parsed({"--json=false"}), "--json takes no value");
}

TEST(Options, AFileMayStartWithADash)
{
    namespace fs = std::filesystem;
    std::string folder = testing::TempDir() + "options-XXXXXX";
    ASSERT_NE(mkdtemp(folder.data()), nullptr);
    const fs::path before = fs::current_path();
    fs::current_path(folder);
    for (const char* name : {"-a=1.smm", "--json"})
        std::ofstream(name) << "check\n";

    EXPECT_EQ(parsed({"-a=1.smm", "--json"}), "(-a=1.smm)--json()");
    EXPECT_NE(parsed({"-b.smm"}).find("unknown option"), std::string::npos);
    fs::current_path(before);
    fs::remove_all(folder);
}

} // namespace
} // namespace smm::test
