// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/base/memory.hpp"
#include "core/page/page.hpp"

namespace smm {

// Pages that wait to join the LRU. Linux takes the LRU's lock once for a batch,
// not once for each page, so every CPU collects its arrivals first.
//
//   migrated, put back -> [ CPU 0: up to 31 ] -> LRU
//
// Until its batch is drained a page is on no list: it is not counted, and
// neither reclaim nor compaction can see it. That changes what they decide.
//
// Linux: cpu_fbatches.lru_add.
class Arrivals {
public:
    static constexpr Pages batch_size = 31;

    Result<> init(unsigned cpus)
    {
        batches_ = TRY(Vector<Batch>::filled(cpus));
        return {};
    }

    // True if the batch is now full.
    bool add(Page& page, CpuId cpu)
    {
        ++waiting_;
        batches_[cpu.value].pages.push_back(page);
        return ++batches_[cpu.value].size == batch_size;
    }

    // The first to have come, or null.
    Page* take(CpuId cpu)
    {
        Batch& batch = batches_[cpu.value];
        if (batch.size == 0)
            return nullptr;
        --waiting_;
        --batch.size;
        return &batch.pages.pop_front();
    }

    bool holds(const Page& page, CpuId cpu) const
    {
        for (const Page& each : of(cpu)) {
            if (&each == &page)
                return true;
        }
        return false;
    }

    const List<Page>& of(CpuId cpu) const { return batches_[cpu.value].pages; }
    Pages waiting() const { return waiting_; }

private:
    struct Batch {
        List<Page> pages;
        Pages size = 0;
    };

    Vector<Batch> batches_;
    Pages waiting_ = 0;
};

} // namespace smm
