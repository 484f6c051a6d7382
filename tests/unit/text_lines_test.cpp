// SPDX-License-Identifier: GPL-2.0
#include "tools/text/text_lines.hpp"

#include "support.hpp"

namespace smm::test {
namespace {

using tools::TextLines;
using namespace std::string_literals;

// The lines joined by `|`, when the bytes arrive `piece` at a time.
std::string decoded(Text bytes, size_t piece)
{
    TextLines lines(
        [&] {
            const Text taken = first_of(bytes, piece);
            bytes = after_first(bytes, piece);
            return taken;
        },
        "test");
    std::string joined;
    while (const std::optional<Text> line = lines.next())
        joined += std::string(*line) + "|";
    return joined;
}

std::string utf16(std::u16string_view text, bool little)
{
    std::string bytes;
    for (const char16_t unit : text) {
        bytes += static_cast<char>(little ? unit : unit >> 8);
        bytes += static_cast<char>(little ? unit >> 8 : unit);
    }
    return bytes;
}

TEST(TextLines, EveryWayOfSavingGivesTheSameLines)
{
    const std::u16string wide = u"Node 0, zone\r\n\r\né \U0001F427";
    for (const std::string& bytes : {
             "Node 0, zone\n\né 🐧\n"s,
             "\xef\xbb\xbfNode\xc2\xa0"
             "0, zone\r\n\r\né 🐧"s,
             "Node 0, zone\r\ré 🐧\r"s,
             "\x1b]0;title\a\x1b[01;31m\x1b[KNode\x1b(B\x1b[m 0,\0 zone\n\né 🐧\x1b["s,
             utf16(wide, true),
             utf16(wide, false),
             utf16(u"\ufeff" + wide, true),
             utf16(u"\ufeff" + wide, false),
         }) {
        for (const size_t piece : {1, 3, 1000})
            EXPECT_EQ(decoded(bytes, piece), "Node 0, zone||é 🐧|") << bytes;
    }
    EXPECT_EQ(decoded("", 1), "");
}

TEST(TextLines, NamesABinaryFormatInsteadOfFindingNothing)
{
    const auto refusal = [](Text bytes) -> std::string {
        try {
            return decoded(bytes, 1);
        } catch (const tools::Failure& failure) {
            return failure.what();
        }
    };
    EXPECT_EQ(refusal("\xfd\x37zXZ\0\0"s), "test: this is xz data; pass it through xzcat first");
    EXPECT_TRUE(contains(refusal("(\xb5/\xfd"), "zstdcat"));
    EXPECT_TRUE(contains(refusal("BZh91AY&SY"), "bzcat"));
    EXPECT_TRUE(contains(refusal("BZh11AY&SY"), "bzcat"));
    EXPECT_TRUE(contains(refusal("\x04\"M\x18"), "lz4cat"));
    EXPECT_TRUE(contains(refusal("7z\xbc\xaf'\x1c"), "7-Zip"));
    EXPECT_TRUE(contains(refusal("LPKSHHRH"), "journalctl"));
    EXPECT_TRUE(contains(refusal("\x17\x08\x44tracing6"), "trace-cmd report"));
    EXPECT_TRUE(contains(refusal("PERFILE2h"), "perf script"));
}

TEST(TextLines, ReadsAZipThatOnlyStoresItsFile)
{
    const auto zip = [](char method, char size) {
        std::string header = "PK\x03\x04"s + std::string(26, '\0');
        header[8] = method;
        header[22] = size;
        return header + "\nfirst line\n";
    };
    EXPECT_TRUE(contains(decoded(zip(0, 12), 1), "first line"));
    EXPECT_THROW(decoded(zip(8, 12), 1), tools::Failure) << "deflated";
    EXPECT_THROW(decoded(zip(0, 0), 1), tools::Failure) << "a directory comes first";
    EXPECT_THROW(decoded("PK\x03\x04", 1), tools::Failure) << "cut short";
}

TEST(TextLines, ALongLineComesInPartsAndCountsOnce)
{
    const std::string text = std::string(TextLines::longest_line, 'a') + "bc\nd";
    TextLines lines(text);
    EXPECT_EQ(lines.next().value_or("").size(), TextLines::longest_line);
    EXPECT_TRUE(lines.continues());
    EXPECT_EQ(lines.next(), "bc");
    EXPECT_EQ(lines.line_number(), 1U);
    EXPECT_EQ(lines.next(), "d");
    EXPECT_STREQ(lines.failure("why").what(), "text:2: why");
}

} // namespace
} // namespace smm::test
