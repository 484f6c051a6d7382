// SPDX-License-Identifier: GPL-2.0
#include "support.hpp"

#include "tools/text/writers.hpp"

namespace smm::test {

Shadow::Shadow(Text setup)
{
    must(host_.start());
    if (const Transcript transcript = run(setup); transcript.outcome != Outcome::Fine)
        throw tools::Failure("set-up line " + transcript.complaint);
}

Transcript Shadow::run(Text scenario, size_t piece)
{
    const Owned<Script> script = must(Script::create(console()));
    tools::StringWriter replies;
    Outcome outcome = Outcome::Fine;
    while (outcome == Outcome::Fine && !scenario.empty()) {
        Text bytes = first_of(scenario, piece);
        const size_t offered = bytes.size();
        outcome = script->feed(bytes, replies);
        scenario.remove_prefix(offered - bytes.size());
    }
    if (outcome == Outcome::Fine)
        outcome = script->finish(replies);
    if (outcome == Outcome::Fine)
        return {outcome, replies.text, {}};
    return {outcome, replies.text,
            std::to_string(script->line_number()) + ": " + script->complaint()};
}

testing::AssertionResult holds(Text scenario)
{
    const Transcript transcript = Shadow().run(scenario);
    if (transcript.outcome == Outcome::Fine)
        return testing::AssertionSuccess();
    return testing::AssertionFailure() << "line " << transcript.complaint;
}

testing::AssertionResult contains(Text text, Text part)
{
    if (text.find(part) != Text::npos)
        return testing::AssertionSuccess();
    return testing::AssertionFailure() << "no \"" << part << "\" in \"" << text << '"';
}

std::string contents_of(const std::string& path)
{
    return cli::Input(path).read_all(gib, "it is too large for a test");
}

std::string message_of(const Error& error)
{
    tools::StringWriter out;
    error.describe(out);
    return out.text;
}

} // namespace smm::test
