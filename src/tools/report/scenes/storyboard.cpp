// SPDX-License-Identifier: GPL-2.0
#include "tools/report/scenes/storyboard.hpp"

#include <algorithm>
#include <bit>

namespace smm::tools {
namespace {

bool keeps(Storyboard::Keep keep, u64 nth)
{
    if (keep == Storyboard::Keep::TimeLapse)
        return std::has_single_bit(nth) && std::countr_zero(nth) % 2 == 0;
    return nth <= (keep == Storyboard::Keep::First ? 1 : 3);
}

} // namespace

void Storyboard::follow(Machine& machine)
{
    machine_ = &machine;
    clear();
}

void Storyboard::clear()
{
    scenes_.clear();
    tallies_.clear();
}

Scene* Storyboard::scene(Text kind, Keep keep, u64 variant)
{
    Tally& tally = tallies_[{kind, variant}];
    if (keeps(keep, ++tally.seen))
        return tally.latest = &scene_at(now(), kind);
    ++tally.latest->more;
    return nullptr;
}

Scene& Storyboard::scene_at(u64 time, Text kind)
{
    return scenes_.emplace_back(Scene{{{"kind", kind}}, time});
}

std::vector<u32> Storyboard::take(Strings& strings)
{
    if (is_full())
        scenes_.clear();
    std::ranges::stable_sort(scenes_, {}, &Scene::time);
    std::vector<u32> ids;
    for (Scene& scene : scenes_) {
        if (scene.more > 0)
            scene.add({{"more", scene.more}});
        const std::string json = scene.json();
        const size_t known = strings.by_id().size();
        ids.push_back(strings.id_of(json));
        bytes_ += ids.back() < known ? 0 : json.size();
    }
    clear();
    return ids;
}

i64 Storyboard::number_of(const Zone* zone) const
{
    const std::span<Zone* const> zones = machine_->pages().zones();
    return std::ranges::find(zones, zone) - zones.begin();
}

i64 Storyboard::zone_of(const Page* page) const
{
    return number_of(machine_->pages().zone_spanning(pfn(page)));
}

} // namespace smm::tools
