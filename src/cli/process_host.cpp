// SPDX-License-Identifier: GPL-2.0
#include "cli/process_host.hpp"

#include "cli/memory_watch.hpp"
#include "cli/proc_files.hpp"
#include "tools/session/session.hpp"

namespace smm::cli {

Result<> ProcessHost::start()
{
    console_ = TRY(tools::start_console(*this));
    return {};
}

// The console is built without exceptions, so none may pass through it.
Result<const Snapshot*> ProcessHost::snapshot()
{
    if (saved_ != nullptr)
        return saved_;
    try {
        live_ = read_this_machine().snapshot;
        return live_.get();
    } catch (const std::exception& failure) {
        snapshot_failure_ = failure.what();
        return Error(Cause::NotFound, "{}", Text(snapshot_failure_));
    }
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

Result<> ProcessHost::objection()
{
    return MemoryWatch::take_alarm();
}

} // namespace smm::cli
