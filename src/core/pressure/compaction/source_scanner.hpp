// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/pressure/compaction/source_search.hpp"

namespace smm {

// Walks up the zone, and takes pages that can move off the LRU, a batch at a time.
//
// Linux: the migration scanner; isolate_migratepages().
class SourceScanner {
public:
    explicit SourceScanner(ZoneScan& scan) : scan_(scan), search_(scan) {}

    // Takes the next batch, from one pageblock; it may be empty. With
    // `whole_pageblock` it does not stop at the usual size.
    void isolate(bool whole_pageblock);

    // Highest pfn first.
    Pages waiting() const { return waiting_; }
    Page& next() const { return batch_.front(); }
    Page& take();

    void put_back(Page& page);
    void put_all_back();

private:
    bool is_good_source(Page& first) const;
    bool can_move(const Page& page) const;
    void isolate_from(PfnRange pfns, bool whole_pageblock);
    Pages visit(Page& page, bool& is_obstacle);
    void remember(PfnRange pfns, bool took_any, bool whole_pageblock);

    ZoneScan& scan_;
    SourceSearch search_;
    List<Page> batch_;
    Pages waiting_ = 0;
};

} // namespace smm
