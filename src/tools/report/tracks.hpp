// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <map>

#include "tools/report/changes.hpp"

namespace smm::tools {

// The history of one machine's zones and lists. Each has a track of its own,
// which gains a row of numbers only at a step that changes it. page/recording.js names
// the numbers of each kind of row.
class Tracks {
public:
    using Row = std::vector<i64>;
    using Track = std::vector<Row>; // each row starts with its step

    void update(size_t step, Machine& machine, const Changes& changes);

    // A name is "KIND A B C".
    std::vector<std::pair<std::string, const Track*>> by_name() const;

private:
    enum class Kind : u8 { Zone, FreeList, Pcp, PcpList };
    using Key = std::pair<Kind, std::array<size_t, 3>>;

    void record(const Key& key);
    void record_zone(size_t index, const Zone& zone);
    void record_pcp(size_t index, const Zone& zone, CpuId cpu);
    void add_front_of(const List<Page>& list, const Memmap& memmap);

    std::map<Key, Track> tracks_;
    size_t step_ = 0;
    Row row_; // being put together. Empty stands for an empty list
};

} // namespace smm::tools
