// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/page/zone.hpp"

namespace smm {

// In the order of the first names of ZoneStat, which count their pages.
enum class LruList : u8 { InactiveAnon, ActiveAnon, InactiveFile, ActiveFile, Unevictable };

inline constexpr std::array all_lru_lists{LruList::InactiveAnon, LruList::ActiveAnon,
                                          LruList::InactiveFile, LruList::ActiveFile,
                                          LruList::Unevictable};

constexpr Text name_of(LruList list)
{
    constexpr std::array<const char*, all_lru_lists.size()> names{
        "inactive_anon", "active_anon", "inactive_file", "active_file", "unevictable"};
    return names[static_cast<size_t>(list)];
}

constexpr ZoneStat stat_of(LruList list)
{
    static_assert(int(ZoneStat::Unevictable) == int(LruList::Unevictable));
    return static_cast<ZoneStat>(list);
}

// A page's flags say which list it belongs on.
inline LruList lru_list_of(const Page& page)
{
    if (page.has(PageFlag::Mlocked))
        return LruList::Unevictable;
    if (page.has(PageFlag::Anon))
        return page.has(PageFlag::Active) ? LruList::ActiveAnon : LruList::InactiveAnon;
    return page.has(PageFlag::Active) ? LruList::ActiveFile : LruList::InactiveFile;
}

// One node's pages that hold user data, from newest to oldest. A page starts on
// an inactive list, and has to be used again to reach the active one. So reading
// a large file once can't push out the pages that are in steady use.
//
//   new -> [ inactive ] -> evicted
//             |    ^
//        used v    | aged
//          [ active ]
//
// Linux: struct lruvec.
class Lru {
public:
    void add(Page& page, const Zone& zone)
    {
        (*this)[lru_list_of(page)].push_front(page);
        zone.stats().add(stat_of(lru_list_of(page)));
    }

    static void remove(Page& page, const Zone& zone)
    {
        List<Page>::remove(page);
        zone.stats().add(stat_of(lru_list_of(page)), -1);
    }

    List<Page>& operator[](LruList list) { return lists_[static_cast<size_t>(list)]; }

private:
    std::array<List<Page>, all_lru_lists.size()> lists_;
};

} // namespace smm
