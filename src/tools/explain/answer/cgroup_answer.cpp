// SPDX-License-Identifier: GPL-2.0
#include "tools/account/account_text.hpp"
#include "tools/explain/answer/answers.hpp"
#include "tools/explain/answer/cgroup_path.hpp"
#include "tools/explain/answer/culprit.hpp"
#include "tools/text/writers.hpp"

namespace smm::tools::explain {
namespace {

using enum Step::For;

constexpr size_t short_id = 12;

std::string subject_of(const Cgroup& cgroup, const CgroupOwner& owner)
{
    const Text container = first_of(owner.container, short_id);
    if (!owner.pod.empty() && !container.empty())
        return formatted("The cgroup of container {} in pod {}", container, Text(owner.pod));
    if (!owner.pod.empty())
        return "The cgroup of pod " + owner.pod;
    if (!container.empty())
        return formatted("The cgroup of container {}", container);
    return cgroup.path.empty() ? "A cgroup" : "The cgroup " + cgroup.path;
}

// Version 1 has three limits, and any of them can be the one.
std::string limit_text(const Cgroup& cgroup)
{
    const auto text = [](const Charge& charge, Text what) {
        return formatted(" of {}{}", Text(size_text(charge.limit.value_or(0))), what);
    };
    if (cgroup.memory && cgroup.memory->is_spent())
        return text(*cgroup.memory, "");
    if (cgroup.memory_and_swap && cgroup.memory_and_swap->is_spent())
        return text(*cgroup.memory_and_swap, " on memory and swap together");
    if (cgroup.kernel && cgroup.kernel->is_spent())
        return text(*cgroup.kernel, " on kernel memory");
    return cgroup.memory && cgroup.memory->limit ? text(*cgroup.memory, "") : "";
}

Step raise_limit(const CgroupOwner& owner)
{
    constexpr Text unless = "That cures it if the demand is real, but only delays a leak.";
    if (!owner.pod.empty())
        return {Administrator, "raise resources.limits.memory, or make the workload use less",
                formatted("A pod's limit is the sum of its containers'. {}", unless)};
    if (!owner.container.empty())
        return {Administrator, "raise the container's --memory, or make it use less",
                std::string(unless)};
    if (!owner.unit.empty())
        return {Administrator,
                formatted("raise MemoryMax= of {}, or make it use less", Text(owner.unit)),
                std::string(unless)};
    return {Administrator, "raise its limit, or make it use less",
            formatted("The file is memory.max, or memory.limit_in_bytes in version 1. {}", unless)};
}

} // namespace

Answer answer_cgroup(const Findings& findings)
{
    const Cgroup& cgroup = findings.report.cgroup;
    const CgroupOwner owner = CgroupOwner::of(cgroup.path);
    Answer answer{subject_of(cgroup, owner), {}, {raise_limit(owner)}};
    answer.diagnosis = answer.topic + " reached its limit" + limit_text(cgroup);
    answer.topic.erase(0, answer.topic.find(' ') + 1);
    if (const std::optional<Culprit> culprit = find_culprit(findings)) {
        answer.diagnosis += ": " + culprit->text;

        // More memory in the machine, or a limit, is no help to a cgroup that has met its own.
        for (const Step& step : culprit->cures) {
            if (!step.action.starts_with("add ") && !step.action.starts_with("make "))
                answer.steps.insert(culprit->use == Use::Shmem && step.whom == Administrator
                                        ? answer.steps.begin()
                                        : answer.steps.end(),
                                    step);
        }
    }
    answer.diagnosis += '.';
    return answer;
}

} // namespace smm::tools::explain
