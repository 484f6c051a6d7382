// SPDX-License-Identifier: GPL-2.0
#include "tools/score/trial.hpp"

#include "core/page/policy.hpp"
#include "tools/text/failure.hpp"

namespace smm::tools {

Trial::Trial(Console& console, Layout& layout, const PolicyKind& policy, Clock clock)
    : console_(console), clock_(std::move(clock)), marks_{policy.name}
{
    layout.set_policy(policy);
    must(console.boot(layout));
}

void Trial::timed(const std::function<void()>& work)
{
    const i64 start = clock_();
    work();
    marks_.microseconds += clock_() - start;
    must(yield());
}

void Trial::count_large(i64 requests, i64 failures)
{
    marks_.large_requests += requests;
    marks_.large_failures += failures;
}

void Trial::sample()
{
    if (++steps_ % steps_per_sample_ != 0)
        return;
    std::vector<i64>& samples = marks_.fragmentation;
    samples.push_back(Census::of(machine().pages()).fragmentation_percent());
    if (samples.size() < most_samples)
        return;
    for (size_t kept = 0; kept < most_samples / 2; ++kept)
        samples[kept] = samples[2 * kept + 1];
    samples.resize(most_samples / 2);
    steps_per_sample_ *= 2;
}

Marks Trial::finish(const std::function<void()>& leave)
{
    const SpreadCounters<VmEvent>& counters = machine().vm().counters;
    marks_.migrated = counters[VmEvent::MigrateSuccess];
    marks_.reclaimed = counters[VmEvent::StealKswapd] + counters[VmEvent::StealDirect];
    const i64 mixed = Census::of(machine().pages()).mixed;
    if (leave)
        leave();
    marks_.census = Census::of(machine().pages());
    marks_.census.mixed = mixed;
    must(machine().check());
    return marks_;
}

} // namespace smm::tools
