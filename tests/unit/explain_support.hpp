// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <unistd.h>

#include "cli/input.hpp"
#include "support.hpp"
#include "tools/explain/explain.hpp"
#include "tools/explain/wording.hpp"

namespace smm::test {

using namespace tools::explain;
using tools::formatted;

inline const std::string public_reports = "../shared/reports/";

inline bool has_public_reports()
{
    return access((public_reports + "EXPECTED.tsv").c_str(), R_OK) == 0;
}

inline std::string guest_log(Text name)
{
    return contents_of(formatted("tests/logs/{}.log", name));
}

inline std::string replaced(std::string text, Text from, Text to)
{
    for (size_t at = 0; (at = text.find(from, at)) != Text::npos; at += to.size())
        text.replace(at, from.size(), to);
    return text;
}

inline std::string folded(Text text, size_t width, Text cut)
{
    std::string result;
    while (!text.empty()) {
        Text line = take_until(text, '\n');
        for (; line.size() > width; line.remove_prefix(width))
            result.append(first_of(line, width)) += cut;
        result.append(line) += '\n';
    }
    return result;
}

inline std::vector<Report> reports_in(Text log)
{
    std::vector<Report> reports;
    tools::TextLines lines(log);
    LogReader({[&](Report report) { reports.push_back(std::move(report)); }, [](const Report&) {}})
        .read(lines);
    return reports;
}

inline std::string explained(Text log, const Options& options = {})
{
    tools::TextLines lines(log);
    tools::StringWriter out;
    try {
        explain_log(lines, options, out);
    } catch (const tools::Failure& failure) {
        return std::string("error: ") + failure.what();
    }
    return out.text;
}

} // namespace smm::test
