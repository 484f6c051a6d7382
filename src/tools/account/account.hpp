// SPDX-License-Identifier: GPL-2.0
// Who has a machine's memory. `explain` fills this in from a log, and `mirror` from /proc.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/base/text.hpp"

namespace smm::tools {

// No page has two of these.
enum class Use : u8 {
    Anon, // without shmem
    Shmem,
    PageCache, // without shmem
    SlabReclaimable,
    SlabUnreclaimable,
    Slab, // of both kinds, where a kernel does not tell them apart
    PageTables,
    KernelStacks,
    Hugetlb,
    CompressedSwap,
    Locked, // unevictable pages, where a log does not say whose they are
    Vmalloc,
    PerCpuData,
    PerCpuLists, // free, but not counted as free
    Sockets,
    Balloon,
    OtherKernel,
    Unaccounted,
};

// Whether its pages are on the anon lists, and so can go to swap.
constexpr bool is_swap_backed(Use use)
{
    return use == Use::Anon || use == Use::Shmem;
}

// As in JSON: "slab-unreclaimable".
Text name_of(Use use);

// For a sentence: "unreclaimable slab".
Text words_for(Use use);

// A cache within slab, or the tasks of one name within anonymous memory.
struct Part {
    std::string name;
    i64 kib = 0;
    i64 tasks = 1; // how many share the name; 1 if one of them has nearly all
};

struct Holder {
    Use use = Use::Unaccounted;
    i64 kib = 0;
    i64 idle_kib = 0;          // of huge pages, those that nobody uses
    std::vector<Part> parts{}; // the largest, if they are known

    // The largest, if it is large enough to be named as the cause.
    const Part* leading_part() const
    {
        return !parts.empty() && parts.front().kib >= kib / 4 ? &parts.front() : nullptr;
    }
};

struct Swap {
    enum class State : u8 { None, Full, Unused, InUse };

    i64 total_kib = 0;
    i64 free_kib = 0;

    State state() const;
};

// The holders and the free memory add up to the total.
class Account {
public:
    // What `counted` leaves of the total is Unaccounted. With no total, or one that is too small
    // for counters that were read at different moments, the total is their sum.
    Account(std::optional<i64> total_kib, i64 free_kib, std::vector<Holder> counted);

    i64 total_kib() const { return total_kib_; }
    i64 free_kib() const { return free_kib_; }
    bool knows_total() const { return knows_total_; }

    // The largest first, and none that is empty.
    const std::vector<Holder>& holders() const { return holders_; }

    const Holder* find(Use use) const;
    i64 kib_of(Use use) const;

private:
    i64 total_kib_;
    i64 free_kib_;
    bool knows_total_;
    std::vector<Holder> holders_;
};

} // namespace smm::tools
