// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <vector>

#include "console/host.hpp"

namespace smm::web {

// Finds machines their memory, within the 4 GiB that WebAssembly can address. One that does not fit
// gets no region, and runs until it needs the contents of a page.
class BrowserHost final : public Host, Pinned {
public:
    Result<Region> region_for(u64 bytes) override;
    Result<> adopt(Machine& next, MachineKind kind) override;
    Result<const Snapshot*> snapshot() override;

private:
    struct Bank {
        Region memory;
        size_t used = 0; // no machine has had the bytes past these, which are still zeros
    };

    Bank* find_bank(u64 bytes);
    Bank* add_bank(u64 bytes);

    std::vector<Bank> banks_;
    u64 banked_bytes_ = 0;
};

} // namespace smm::web
