// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/pressure/lru/generations.hpp"

namespace smm {

// One node's pages that hold user data, from newest to oldest.
//
// The classic LRU has two lists for each kind. A page starts on the inactive
// one, and has to be used again to reach the active one. So reading a large file
// once can't push out the pages that are in steady use.
//
//   new -> [ inactive ] -> evicted
//             |    ^
//        used v    | aged
//          [ active ]
//
// With `set lru_gen=1`, generations take the place of those four lists.
//
// Linux: struct lruvec.
class Lru : Pinned {
public:
    explicit Lru(const Node& node) : generations(node), node_(node) {}

    void add(Page& page, const Zone& zone, End end = End::Young);

    // The page keeps what it needs to be added again at the same age.
    void remove(Page& page, const Zone& zone);

    // Linux: folio_activate().
    void activate(Page& page, const Zone& zone)
    {
        remove(page, zone);
        page.set(PageFlag::Active);
        add(page, zone);
    }

    bool is_generational() const { return generational_; }

    // Moves every page over. Linux: lru_gen_change_state().
    void set_generational(bool generational);

    List<Page>& operator[](LruList list) { return lists_[static_cast<size_t>(list)]; }

    Generations generations;

private:
    bool is_in_generation(const Page& page) const
    {
        return generational_ && !page.has(PageFlag::Mlocked);
    }

    void add_to_list(Page& page, const Zone& zone, End end);
    static void remove_from_list(Page& page, const Zone& zone);
    const Zone& zone_of(const Page& page) const;
    void fill_generations();
    void empty_generations();

    const Node& node_;
    bool generational_ = false;
    std::array<List<Page>, all_lru_lists.size()> lists_;
};

} // namespace smm
