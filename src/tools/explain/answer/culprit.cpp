// SPDX-License-Identifier: GPL-2.0
#include "tools/explain/answer/culprit.hpp"

#include <algorithm>

#include "tools/account/account_text.hpp"
#include "tools/explain/holders.hpp"
#include "tools/text/writers.hpp"

namespace smm::tools::explain {
namespace {

// What the zones that the request may use have of one kind of list. Nothing if they do not say.
std::optional<i64> listed_within(const Findings& findings, PrintedZone::Size PrintedZone::*active,
                                 PrintedZone::Size PrintedZone::*inactive)
{
    std::optional<i64> sum;
    for (const PrintedZone& zone : findings.report.memory.zones) {
        if (findings.situation.may_use({zone.node, zone.type}) && zone.*active && zone.*inactive)
            sum = sum.value_or(0) + *(zone.*active) + *(zone.*inactive);
    }
    return sum;
}

// The log has most counters for the whole machine alone, so this is an estimate, to rank them by.
double held_within(const Findings& findings, const Account& account, const Holder& holder)
{
    const Situation& situation = findings.situation;
    const auto share = [&](std::optional<i64> within, i64 all) {
        return double(holder.kib) * (within && *within < all ? double(*within) / double(all) : 1);
    };
    if (findings.report.kind == Kind::CgroupOom)
        return double(holder.kib);
    if (is_swap_backed(holder.use))
        return share(
            listed_within(findings, &PrintedZone::active_anon, &PrintedZone::inactive_anon),
            account.kib_of(Use::Anon) + account.kib_of(Use::Shmem) -
                counter_kib(findings.report.memory, Counter::Unevictable, situation.page_kib)
                    .value_or(0));
    if (holder.use == Use::PageCache)
        return share(
            listed_within(findings, &PrintedZone::active_file, &PrintedZone::inactive_file),
            holder.kib);
    if (holder.use == Use::Hugetlb) {
        i64 within = 0;
        for (const HugePool& pool : findings.report.memory.huge_pools)
            within +=
                situation.may_use({pool.node, ZoneType::Dma}) ? pool.pages * pool.page_kib : 0;
        return double(within);
    }

    // The kernel's own memory is never in HighMem or Movable.
    if (situation.nodes == NodeMask::all() && situation.highest_zone() >= ZoneType::Normal)
        return double(holder.kib);
    Pages managed = 0;
    for (const ZoneState& zone : situation.zones)
        managed += situation.may_use(zone) ? zone.managed : 0;
    return share(managed > 0 ? std::optional(managed * situation.page_kib) : std::nullopt,
                 account.total_kib());
}

Text swap_clause(std::optional<Swap> swap)
{
    if (!swap)
        return {};
    constexpr Text clauses[] = {", and there is no swap", ", and swap is full",
                                ", while swap is unused", ""};
    return clauses[size_t(swap->state())];
}

bool is_mostly_locked(const Findings& findings, const Holder& holder)
{
    return counter_kib(findings.report.memory, Counter::Unevictable, findings.situation.page_kib)
               .value_or(0) > holder.kib / 2;
}

// Allocation profiling names the line of code that no counter does.
void name_the_site(Culprit& culprit, const Holder& holder, const Report& report)
{
    const std::vector<Part>& sites = report.memory.allocation_sites;
    if (!sites.empty() && sites.front().kib > holder.kib / 2)
        culprit.text += formatted(", and {} has allocated {}", Text(sites.front().name),
                                  Text(size_text(sites.front().kib)));
    else if (!report.trace.module.empty())
        culprit.cures.front().detail +=
            formatted(" The module {} made this request, which makes it a suspect and no more.",
                      Text(report.trace.module));
}

} // namespace

std::optional<Culprit> find_culprit(const Findings& findings)
{
    if (!findings.account || findings.account->holders().empty())
        return std::nullopt;
    const Account& account = *findings.account;
    std::vector<std::pair<double, const Holder*>> ranked;
    for (const Holder& holder : account.holders())
        ranked.emplace_back(held_within(findings, account, holder), &holder);
    std::ranges::stable_sort(ranked, std::greater(), [](const auto& entry) { return entry.first; });

    const Holder& first = *ranked[0].second;
    Culprit culprit{first.use, holding_text(first, account), cures_for(first, findings.swap)};
    if (first.use == Use::Unaccounted)
        name_the_site(culprit, first, findings.report);
    if (ranked.size() > 1 && ranked[1].first > ranked[0].first / 2) {
        const Holder& second = *ranked[1].second;
        culprit.text +=
            formatted(second.use == Use::Unaccounted ? ", with {} more {}" : ", with {} more in {}",
                      Text(size_text(second.kib)), words_for(second.use));
        for (const Step& step : cures_for(second, std::nullopt)) {
            if (!step.action.starts_with("add "))
                culprit.cures.push_back(step);
        }
    }
    if (!is_swap_backed(first.use))
        return culprit;
    if (is_mostly_locked(findings, first)) {
        culprit.text += ", much of it locked in memory";
        culprit.cures.insert(culprit.cures.begin() + 1,
                             cures_for({Use::Locked}, std::nullopt).front());
    } else {
        culprit.text += swap_clause(findings.swap);
    }
    return culprit;
}

i64 free_elsewhere_kib(const Findings& findings)
{
    const Situation& situation = findings.situation;
    Pages usable = 0;
    Pages printed = 0;
    for (const ZoneState& zone : situation.zones) {
        printed += zone.free;
        usable += situation.may_use(zone) ? zone.free : 0;
    }
    const i64 all = findings.account ? findings.account->free_kib() : 0;
    return std::max(all, printed * situation.page_kib) - usable * situation.page_kib;
}

} // namespace smm::tools::explain
