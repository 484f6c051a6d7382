// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <cstdlib>

#include "cli/mapped_region.hpp"
#include "core/machine/machine.hpp"

namespace smm::bench {

template <typename T>
T must(Result<T> result)
{
    if (!result.ok())
        std::abort();
    return result.take();
}

// The default machine, with two CPUs, at any size.
class TestMachine {
public:
    explicit TestMachine(u64 bytes)
        : layout_(must(Owned<Layout>::create())), region_(must(cli::MappedRegion::create(bytes)))
    {
        must(describe_default_machine(*layout_, to_pages(bytes), 2));
        reboot();
    }

    void reboot() { machine_ = must(Machine::boot(*layout_, region_.region())); }
    Machine* operator->() const { return machine_.get(); }

private:
    Owned<Layout> layout_;
    cli::MappedRegion region_;
    Owned<Machine> machine_;
};

} // namespace smm::bench
