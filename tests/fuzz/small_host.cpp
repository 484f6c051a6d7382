// SPDX-License-Identifier: GPL-2.0
#include "small_host.hpp"

#include <cstdlib>

namespace smm::fuzz {
namespace {

constexpr u64 unlimited = ~u64{0};
constexpr u64 largest_allocation = 64 * mib;

u64 yields_left = unlimited;

} // namespace

SmallHost::SmallHost(u64 bytes, u64 patience)
{
    yields_left = patience;
    console_ = must(Console::create(*this, bytes, 2));
}

void SmallHost::insist_on_consistency() const
{
    yields_left = unlimited;
    if (const Result<> result = console_->machine().check(); !result.ok()) {
        std::fprintf(stderr, "check: %s\n", tools::Failure(result.error()).what());
        std::abort();
    }
}

Result<Region> SmallHost::region_for(u64 bytes)
{
    if (bytes > largest_region)
        return Error(Cause::NoMemory, "the machine is too large to fuzz");
    other_ = TRY(cli::MappedRegion::create(bytes));
    return other_.region();
}

Result<> SmallHost::adopt(Machine&, MachineKind)
{
    std::swap(current_, other_);
    return {};
}

bool out_of_patience()
{
    return yields_left == 0;
}

// The linker's --wrap puts these in front of the program's platform.
extern "C" void* real_alloc(unsigned long bytes) asm("__real_smm_host_alloc");
extern "C" void* bounded_alloc(unsigned long bytes) asm("__wrap_smm_host_alloc");
extern "C" bool bounded_yield() asm("__wrap_smm_host_yield");

void* bounded_alloc(unsigned long bytes)
{
    return bytes > largest_allocation ? nullptr : real_alloc(bytes);
}

bool bounded_yield()
{
    return yields_left > 0 && --yields_left > 0;
}

} // namespace smm::fuzz
