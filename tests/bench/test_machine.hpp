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

// A machine with two CPUs, at any size: the default one, or with a node for each CPU.
class TestMachine {
public:
    explicit TestMachine(u64 bytes, unsigned nodes = 1)
        : layout_(must(Owned<Layout>::create())), region_(must(cli::MappedRegion::create(bytes)))
    {
        must(nodes == 1 ? describe_default_machine(*layout_, to_pages(bytes), 2)
                        : describe_nodes(nodes, to_pages(bytes) / nodes));
        reboot();
    }

    void reboot() { machine_ = must(Machine::boot(*layout_, region_.region())); }
    Machine* operator->() const { return machine_.get(); }

private:
    Result<> describe_nodes(unsigned nodes, Pages each)
    {
        TRY(layout_->set_cpus(nodes));
        for (unsigned node = 0; node < nodes; ++node) {
            TRY(layout_->add_node(node));
            TRY(layout_->give_cpu(node, {node}));
            TRY(layout_->add_zone(ZoneType::Normal, each));
        }
        return {};
    }

    Owned<Layout> layout_;
    cli::MappedRegion region_;
    Owned<Machine> machine_;
};

} // namespace smm::bench
