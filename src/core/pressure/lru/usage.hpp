// SPDX-License-Identifier: GPL-2.0
// How pages come onto the LRU, and how it learns that they are used.
#pragma once

#include "core/pressure/vm.hpp"

namespace smm {

// The page waits in the CPU's batch of arrivals. Linux: folio_add_lru().
void send_to_lru_locked(Vm& vm, Page& page, CpuId cpu);

// For the holder of one node. Other nodes' pages follow in finish_drain(), once it has let go.
//
// Linux: lru_add_drain().
void drain_arrivals_locked(Vm& vm, NodeState& held, CpuId cpu);
void finish_drain(Vm& vm, CpuId cpu);

// The same for the holder of the whole machine.
void drain_arrivals_locked(Vm& vm, CpuId cpu);

// It takes each node in turn, so its caller may hold the whole machine, but no NodeGuard.
//
// Linux: lru_add_drain_all().
void drain_all_arrivals(Vm& vm);

// Takes a listed page off its list, for a caller that will put it back or free it.
inline void isolate_locked(Vm& vm, Page& page)
{
    vm.node_of(page).lru.remove(page, vm.pages.zone_of(page));
}

// Straight onto its list.
inline void list_locked(Vm& vm, Page& page, End end = End::Young)
{
    vm.node_of(page).lru.add(page, vm.pages.zone_of(page), end);
}

// A read() has used the page.
//
// Linux: folio_mark_accessed().
void mark_accessed_locked(Vm& vm, Page& page, CpuId cpu);

// Chooses the LRU of every node. Linux: /sys/kernel/mm/lru_gen/enabled.
void set_generational_locked(Vm& vm, bool generational);

} // namespace smm
