// SPDX-License-Identifier: GPL-2.0
// The part of platform.h that is about one CPU, for an ordinary process.
#include <mutex>

#include "cli/cpu_claim.hpp"
#include "core/page/geometry.hpp"

namespace {

std::array<std::mutex, smm::max_cpus> claims;
thread_local std::optional<unsigned> claimed;

} // namespace

smm::cli::CpuClaim::CpuClaim(CpuId cpu) : cpu_(cpu)
{
    claims.at(cpu.value).lock();
    claimed = cpu.value;
}

smm::cli::CpuClaim::~CpuClaim()
{
    claimed.reset();
    claims[cpu_.id.value].unlock();
}

bool smm_cpu_is_mine(unsigned cpu)
{
    return claimed == cpu;
}

void smm_cpu_call(unsigned cpu, void (*run)(void*), void* context)
{
    const std::lock_guard lock(claims[cpu]);
    run(context);
}
