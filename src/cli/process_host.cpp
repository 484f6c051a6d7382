// SPDX-License-Identifier: GPL-2.0
#include "cli/process_host.hpp"

namespace smm::cli {

Result<> ProcessHost::start()
{
    console_ = TRY(Console::create(*this, default_bytes, default_cpus));
    return {};
}

Result<Region> ProcessHost::region_for(u64 bytes)
{
    largest_region_ = max(largest_region_, bytes);
    other_ = TRY(MappedRegion::create(bytes));
    return other_.region();
}

Result<> ProcessHost::adopt(Machine&, MachineKind)
{
    std::swap(current_, other_);
    return {};
}

} // namespace smm::cli
