// SPDX-License-Identifier: GPL-2.0
#include "tools/report/recording.hpp"

#include "console/views/page_use.hpp"
#include "tools/text/json.hpp"
#include "tools/text/writers.hpp"

namespace smm::tools {
namespace {

template <typename Items, typename Convert>
Json array_of(const Items& items, Convert convert)
{
    Json::array_t array;
    array.reserve(std::size(items));
    for (const auto& item : items)
        array.emplace_back(std::invoke(convert, item));
    return array;
}

// An object that outgrows its room copies its members, and these can be most of the report.
Json object_with_room(size_t members)
{
    Json::object_t object;
    object.reserve(members);
    return object;
}

Json zone_json(const Recording::ZoneSpan& zone)
{
    return {{"node", zone.node.value},
            {"name", name_of(zone.type)},
            {"start", zone.pfns.start.value},
            {"end", zone.pfns.end.value}};
}

Json node_json(const Recording::NodePlan& node)
{
    return {{"id", node.id.value}, {"cpus", node.cpus}, {"zonelist", node.zonelist}};
}

// By the numbers that PerCpuPages gives its lists.
std::vector<std::string> pcp_list_names(Geometry geometry)
{
    std::vector<std::string> names(PerCpuPages::list_count);
    for (const Order order :
         {Order{0}, Order{1}, Order{2}, costly_order, geometry.pageblock_order}) {
        for (const MigrateType type : std::span(all_migrate_types).first(ordinary_migrate_types)) {
            if (std::string& name = names[PerCpuPages::list_for(order, type)]; name.empty())
                name = formatted("order {} {}", order, type);
        }
    }
    return names;
}

Json tracks_json(const Tracks& tracks)
{
    const auto named = tracks.by_name();
    Json json = object_with_room(named.size());
    // The names differ, so there is no need to look each one up.
    for (const auto& [name, track] : named)
        json.get_ref<Json::object_t&>().emplace_back(name, *track);
    return json;
}

Json life_json(const Recording::Life& life)
{
    return {{"firstStep", life.first_step},
            {"bootRoot", life.boot_root},
            {"height", life.height.value},
            {"cpus", life.cpus},
            {"maxOrder", life.geometry.max_order.value},
            {"pageblockOrder", life.geometry.pageblock_order.value},
            {"zones", array_of(life.zones, zone_json)},
            {"nodes", array_of(life.nodes, node_json)},
            {"pcpLists", pcp_list_names(life.geometry)},
            {"tracks", tracks_json(life.tracks)}};
}

Json step_json(const Recording::Step& step)
{
    return Json::array({step.first_line, step.last_line, step.root,
                        step.subject.value_or(Pfn{-1}).value, step.cpu.value, step.reply,
                        step.story, step.afterwards, step.scenes});
}

} // namespace

std::string Recording::json() const
{
    std::pair<const char*, Json> members[] = {
        {"name", name},
        {"complaint", complaint},
        {"unbooted", unbooted},
        {"uses", array_of(page_use_looks, &PageUseLook::name)},
        {"types", array_of(all_migrate_types, [](MigrateType type) { return name_of(type); })},
        {"lines", lines},
        {"strings", strings.by_id()},
        {"nodes", tree.numbers()},
        {"machines", array_of(lives, life_json)},
        {"steps", array_of(steps, step_json)},
        {"stepsWithScenes", steps_with_scenes},
    };
    Json json = object_with_room(std::size(members));
    for (auto& [key, value] : members)
        json[key] = std::move(value);
    return to_text(json);
}

} // namespace smm::tools
