// SPDX-License-Identifier: GPL-2.0
#include "core/pressure/lru/lru.hpp"

namespace smm {

void Lru::add(Page& page, const Zone& zone, End end)
{
    page.clear(PageFlag::Unlisted);
    if (page.has(PageFlag::Mlocked))
        page.clear(PageFlag::Active);
    is_in_generation(page) ? generations.add(page, zone, end) : add_to_list(page, zone, end);
}

void Lru::remove(Page& page, const Zone& zone)
{
    is_in_generation(page) ? generations.remove(page, zone) : remove_from_list(page, zone);
    page.set(PageFlag::Unlisted);
}

void Lru::add_to_list(Page& page, const Zone& zone, End end)
{
    push((*this)[lru_list_of(page)], page, end);
    zone.stats().add(stat_of(lru_list_of(page)));
}

void Lru::remove_from_list(Page& page, const Zone& zone)
{
    List<Page>::remove(page);
    zone.stats().add(stat_of(lru_list_of(page)), -1);
}

void Lru::set_generational(bool generational)
{
    if (std::exchange(generational_, generational) != generational)
        generational ? fill_generations() : empty_generations();
}

const Zone& Lru::zone_of(const Page& page) const
{
    // A node's zones have consecutive ids.
    return *node_.zones[page.zone().value - node_.zones[0]->id().value];
}

void Lru::fill_generations()
{
    for (const LruList which : evictable_lists) {
        for (List<Page>& list = (*this)[which]; !list.empty(); smm_host_yield()) {
            Page& page = list.back();
            remove_from_list(page, zone_of(page));
            generations.add(page, zone_of(page), End::Young);
        }
    }
}

void Lru::empty_generations()
{
    for (Generation slot = 0; slot < Generations::most; ++slot) {
        for (const PageKind kind : all_page_kinds) {
            for (const Zone* zone : node_.zones) {
                List<Page>& list = generations.list(slot, kind, zone->type());
                for (; !list.empty(); smm_host_yield()) {
                    Page& page = list.back();
                    generations.remove(page, *zone);
                    add_to_list(page, *zone, End::Young);
                }
            }
        }
    }
}

} // namespace smm
