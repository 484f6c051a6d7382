// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "tools/score/trial.hpp"
#include "tools/text/dice.hpp"

namespace smm::tools {

// What a workload does on a trial's machine. The throws of its dice never depend on the
// machine's answers, so every policy gets the same requests.
class Tenant {
public:
    Tenant(Trial& trial, Dice dice) : dice(dice), trial_(trial), machine_(trial.machine()) {}

    // Later requests come from a random CPU.
    void move() { cpu_ = {unsigned(dice.between(0, machine_.pages().cpus() - 1))}; }

    // Null if it fails. Freeing null does nothing.
    Page* alloc(Order order, Gfp gfp);
    void free(Page* page);
    void* kmalloc(size_t size, Gfp gfp);
    void kfree(void* object);

    // Nothing is resident until it is used.
    Mapping* map(PageKind kind, Pages pages);
    void use(Mapping& mapping, Pages first, Pages pages);
    void unmap(Mapping* mapping);

    // As when an interrupt returns.
    void let_daemons_run() { machine_.daemons().run_pending(); }

    Dice dice;

private:
    Trial& trial_;
    Machine& machine_;
    CpuId cpu_;
};

} // namespace smm::tools
