// SPDX-License-Identifier: GPL-2.0
// What the fuzz targets share.
#pragma once

#include <string>

#include "cli/input.hpp"
#include "cli/mapped_region.hpp"
#include "console/console.hpp"
#include "tools/text/writers.hpp"

namespace smm::fuzz {

using tools::must;

// A host with little memory and little patience, so that no input takes long.
// It refuses a large machine, and interrupts a command that keeps on working.
class SmallHost final : public Host, Pinned {
public:
    static constexpr u64 largest_region = 256 * mib;

    // Patience is counted in calls of smm_host_yield(), not in seconds, so that a finding repeats.
    explicit SmallHost(u64 bytes, u64 patience = 20'000);

    Console& console() const { return *console_; }

    // Aborts unless the machine passes `check`.
    void insist_on_consistency() const;

    u64 region_limit() const override { return largest_region; }
    Result<Region> region_for(u64 bytes) override;
    Result<> adopt(Machine& next, MachineKind kind) override;

private:
    cli::MappedRegion current_;
    cli::MappedRegion other_;
    Owned<Console> console_;
};

// Whether this input has used up its share of work.
bool out_of_patience();

// Calls read(input, out). A Failure is a proper answer to bad input.
template <typename Read>
void read_or_refuse(Text input, Read read)
{
    tools::NullWriter out;
    try {
        read(input, out);
    } catch (const tools::Failure& refusal) {
        out.write(refusal.what());
    }
}

inline Text as_text(const u8* data, size_t size)
{
    return {reinterpret_cast<const char*>(data), size};
}

} // namespace smm::fuzz

extern "C" int LLVMFuzzerTestOneInput(const smm::u8* data, size_t size);
