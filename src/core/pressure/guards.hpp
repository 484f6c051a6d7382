// SPDX-License-Identifier: GPL-2.0
// The four ways to hold Vm's locks. vm.hpp says what each guards.
#pragma once

#include "core/pressure/lru/usage.hpp"

namespace smm {

// One node's LRU and pages. No thread holds two nodes at once.
class [[nodiscard]] NodeGuard : Pinned {
public:
    NodeGuard(Vm& vm, NodeId node) : vm_(vm), state_(vm.node(node)) { vm.lock.lock(node); }

    ~NodeGuard()
    {
        const std::optional<CpuId> owed = std::exchange(state_.drain_owed, std::nullopt);
        vm_.lock.unlock(state_.node.id);
        if (owed) [[unlikely]]
            finish_drain(vm_, *owed);
    }

private:
    Vm& vm_;
    NodeState& state_;
};

// The same for a compaction. In its pauses, only faults and reclaim come in.
class [[nodiscard]] CompactionGuard : Pinned {
public:
    CompactionGuard(Vm& vm, NodeId node) : vm_(vm), node_(node)
    {
        vm.walks.lock(node);
        guard_.emplace(vm, node);
    }

    ~CompactionGuard()
    {
        guard_.reset();
        vm_.walks.unlock(node_);
    }

private:
    Vm& vm_;
    NodeId node_;
    std::optional<NodeGuard> guard_;
};

// Nothing is compacted, plugged in or killed, while faults and reclaim that need none of that go
// on.
class [[nodiscard]] NoMigrationGuard : Pinned {
public:
    explicit NoMigrationGuard(Vm& vm) : vm_(vm) { vm.walks.lock_all(); }
    ~NoMigrationGuard() { vm_.walks.unlock_all(); }

private:
    Vm& vm_;
};

// The whole machine. Its holder may take it again, or a NodeGuard, but may not compact.
class [[nodiscard]] VmGuard : Pinned {
public:
    explicit VmGuard(Vm& vm) : vm_(vm), is_outermost_(!vm.lock.holds_all())
    {
        if (!is_outermost_)
            return;
        vm.walks.lock_all();
        vm.lock.lock_all();
    }

    ~VmGuard()
    {
        if (!is_outermost_)
            return;
        vm_.lock.unlock_all();
        vm_.walks.unlock_all();
    }

private:
    Vm& vm_;
    const bool is_outermost_;
};

} // namespace smm
