// SPDX-License-Identifier: GPL-2.0
#include "tools/report/scenes/slab_scenes.hpp"

#include "console/objects.hpp"

namespace smm::tools {
namespace {

Text word_for(SlabSource source)
{
    constexpr std::array words{"remote-frees", "cpu-partial", "node-partial", "new"};
    return words[size_t(source)];
}

} // namespace

SlabScenes::Focus SlabScenes::focus_on(const SlabCache* cache, const void* object) const
{
    Page& head = board_.memmap().head_of(*board_.memmap().page_at(object));
    return {cache, &head, cache->slot_around(cache->slab_at(head), object)};
}

void SlabScenes::note(Focus focus, Text kind, u64 variant,
                      std::initializer_list<Fields::Field> fields)
{
    Scene* scene = board_.scene(kind, Storyboard::Keep::First, variant);
    latest_ = focus;
    folded_ = scene == nullptr;
    if (scene != nullptr) {
        scene->add(fields);
        if (focus.head != nullptr)
            scene->add({{"pfn", board_.pfn(focus.head)}});
        waiting_.emplace_back(scene, focus);
    }
}

void SlabScenes::on(const event::ObjectAllocated& event)
{
    if (event.cache != nullptr && event.object != nullptr) {
        names_[event.object] = cue_.name;
        const Focus focus = focus_on(event.cache, event.object);
        note(focus, "object", 0, {{"slot", focus.slot}, {"cpu", event.request->cpu}});
        guarded_ = event.cache->is_debugged() ? static_cast<std::byte*>(event.object) : nullptr;
    }
    settle();
}

void SlabScenes::on(const event::ObjectFreeing& event)
{
    settle();
    if (event.cache == nullptr)
        return;
    names_.erase(event.object);
    const Focus focus = focus_on(event.cache, event.object);
    note(focus, "object-free", event.local ? 1 : 0,
         {{"slot", focus.slot}, {"cpu", event.cpu}, {"local", event.local}});
    guarded_ = event.cache->is_debugged() ? static_cast<std::byte*>(event.object) : nullptr;
}

void SlabScenes::on(const event::SlabChosen& event)
{
    if (event.source != SlabSource::NewSlab)
        note({event.cache, event.head}, "slab-chosen", u64(event.source),
             {{"cpu", event.cpu}, {"source", word_for(event.source)}});
}

void SlabScenes::on(const event::SlabCreated& event)
{
    note({event.cache, event.head}, "slab-new", 0, {{"objects", event.objects}});
}

void SlabScenes::on(const event::SlabMoved& event)
{
    note({event.cache, event.head}, "slab-moved", u64(event.to),
         {{"cpu", event.cpu}, {"to", event.to}});
}

void SlabScenes::on(const event::ObjectsMoved& event)
{
    constexpr std::array words{"cpu", "shared", "slabs"};
    note({event.cache}, "objects-moved", words.size() * u64(event.from) + u64(event.to),
         {{"cpu", event.cpu},
          {"objects", event.count},
          {"source", words[size_t(event.from)]},
          {"to", words[size_t(event.to)]}});
}

void SlabScenes::on(const event::SlabDiscarding& event)
{
    note({event.cache, event.head}, "slab-discarded", 0, {});
}

void SlabScenes::settle()
{
    for (const auto& [scene, focus] : waiting_)
        picture(*scene, focus);
    waiting_.clear();
}

bool SlabScenes::exists(const SlabCache* cache) const
{
    for (const SlabCache& each : board_.machine().slabs().caches()) {
        if (&each == cache)
            return true;
    }
    return false;
}

void SlabScenes::picture(Scene& scene, Focus focus) const
{
    if (!exists(focus.cache))
        return;
    const std::set<Page*>& heads = changes_.slabs_of(*focus.cache);
    scene.nest("cache", describe_cache(board_.machine(), *focus.cache, heads));
    if (heads.contains(focus.head))
        scene.nest("slab",
                   describe_slab(board_.machine(), *focus.cache, *focus.head, focus.slot, names_));
}

// The slot of `base`, and that of `target` if it is another.
Scene* SlabScenes::tell_bytes(Text kind, const std::byte* base, const std::byte* target,
                              Text misuse)
{
    Machine& machine = board_.machine();
    const SlabCache* cache = machine.slabs().cache_at(target);
    if (cache == nullptr)
        return nullptr;
    std::vector<Fields> slots{describe_slot(machine, *cache, target, target, names_)};
    if (machine.slabs().cache_at(base) == cache) {
        const Fields own = describe_slot(machine, *cache, base, target, names_);
        if (own != slots[0])
            slots.insert(base < target ? slots.begin() : slots.end(), own);
    }
    Scene& scene = board_.scene_at(board_.now(), kind);
    scene.add({{"name", cache->name()},
               {"command", Text(cue_.command)},
               {"misuse", misuse},
               {"at", machine.slabs().position_of(target)},
               {"bytes", max<u64>(cue_.bytes, 1)}});
    scene.list("slots", slots);
    return &scene;
}

// The cache mends what it finds damaged, so the bytes as they were come from `scribbles_`.
void SlabScenes::tell_of_fault(const SlabFault& fault, const std::byte* object)
{
    const std::byte* wrong = object + fault.offset;
    Scene* scene = tell_bytes("fault", object, wrong, name_of(fault.misuse));
    if (scene == nullptr || fault.misuse < SlabMisuse::Overflow)
        return;
    const size_t width = fault.misuse == SlabMisuse::CorruptFreePointer ? CacheLayout::word : 1;
    auto found = scribbles_.lower_bound(wrong + width);
    if (found == scribbles_.begin())
        return;
    const auto& [start, hex] = *--found;
    if (wrong < start + hex.size() / 2)
        scene->nest("scribble",
                    {{"at", board_.machine().slabs().position_of(start)}, {"hex", Text(hex)}});
}

void SlabScenes::tell_of_bytes()
{
    const FaultLog& log = board_.machine().slabs().faults();
    const Region region = board_.memmap().region();
    const SlabFault fault = log.latest();
    if (std::exchange(faults_, log.count()) != log.count() && fault.object) {
        tell_of_fault(fault, region.data() + *fault.object);
    } else if (cue_.target != nullptr) {
        const Scene* scene = tell_bytes("bytes", cue_.target - cue_.offset, cue_.target, {});
        if (scene != nullptr && cue_.command == "poke")
            scribbles_[cue_.target] = hex_of({cue_.target, size_t(cue_.bytes)});
    } else if (guarded_ != nullptr) {
        tell_bytes("guards", guarded_, guarded_, {});
    }
}

void SlabScenes::end_step(Console& console)
{
    settle();
    if (cue_.command == "slabs" || cue_.command == "cost" || cue_.command == "cache") {
        if (Result<SlabCache*> cache = find_cache(console, cue_.name); cache.ok()) {
            const std::set<Page*>& heads = changes_.slabs_of(*cache.value());
            latest_ = {cache.value(), heads.empty() ? nullptr : *heads.begin()};
            folded_ = true;
        }
    }
    if (std::exchange(folded_, false))
        picture(board_.scene_at(board_.now(), "cache"), latest_);
    tell_of_bytes();
    guarded_ = nullptr;
}

void SlabScenes::forget_machine()
{
    names_.clear();
    scribbles_.clear();
    waiting_.clear();
    folded_ = false;
    guarded_ = nullptr;
    faults_ = 0;
}

} // namespace smm::tools
