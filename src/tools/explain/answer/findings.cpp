// SPDX-License-Identifier: GPL-2.0
#include "tools/explain/answer/findings.hpp"

#include "tools/account/account_text.hpp"
#include "tools/explain/answer/answers.hpp"
#include "tools/explain/holders.hpp"
#include "tools/text/writers.hpp"

namespace smm::tools::explain {
namespace {

Answer answer_by_kind(const Findings& findings)
{
    const Report& report = findings.report;
    if (report.vmalloc)
        return answer_vmalloc(findings, *report.vmalloc);
    if (report.cma)
        return answer_cma(findings, *report.cma);
    if (report.kind == Kind::SlabFailure && report.slab)
        return answer_slab(*report.slab);
    if (report.kind == Kind::CgroupOom)
        return answer_cgroup(findings);
    if (report.kind == Kind::SysrqKill)
        return {"SysRq",
                "Memory need not have run out: the OOM killer was started by hand, with SysRq-f.",
                {{Step::For::Investigator,
                  "find who wrote f to /proc/sysrq-trigger, or pressed the keys",
                  "Some daemons that watch for low memory do so."}}};
    if (report.kind == Kind::PageFaultOom)
        return {
            "page fault",
            "A page fault returned VM_FAULT_OOM, and the log does not show the request behind it.",
            {{Step::For::Investigator,
              "look for a failure or a driver's error just before this report"}}};
    return answer_page_request(findings);
}

std::string outcome_of(const Kill& kill)
{
    if (kill.panics_on_oom)
        return "the kernel panicked, as vm.panic_on_oom tells it to";
    if (kill.found_nobody)
        return kill.panicked ? "nothing could be killed, and the kernel panicked"
                             : "nothing could be killed";
    if (!kill.victim)
        return kill.panicked ? "the kernel panicked" : "";
    const Victim& victim = *kill.victim;
    return formatted("Linux killed {}{}",
                     Text(victim.name.empty()
                              ? "process " + victim.label
                              : formatted("{} (pid {})", Text(victim.name), victim.pid)),
                     kill.of_whole_cgroup ? " and the rest of its cgroup" : "");
}

std::string advice_of(const Step& step)
{
    return (step.whom == Step::For::Author ? "the code should " : "") + step.action;
}

} // namespace

Findings::Findings(Report printed, const std::optional<Kernel>& kernel)
    : report(std::move(printed)), situation(Situation::of(report, kernel)),
      account(account_of(report, situation.page_kib)), swap(swap_of(report.memory)),
      remedies(find_remedies(report, situation, is_exhausted()))
{}

i64 Findings::reclaimable_kib() const
{
    if (!account)
        return 0;
    return account->kib_of(Use::PageCache) + account->kib_of(Use::SlabReclaimable) +
           std::min(swap ? swap->free_kib : 0, account->kib_of(Use::Anon));
}

bool Findings::is_exhausted() const
{
    return report.is_kill() || (account && reclaimable_kib() < account->total_kib() / 25);
}

Answer answer_to(const Findings& findings)
{
    Answer answer = answer_by_kind(findings);
    std::string second = outcome_of(findings.report.kill);
    if (!answer.steps.empty())
        second += (second.empty() ? "" : "; ") + advice_of(answer.steps.front());
    answer.summary = second.empty() ? answer.diagnosis : answer.diagnosis + ' ' + sentence(second);
    return answer;
}

} // namespace smm::tools::explain
