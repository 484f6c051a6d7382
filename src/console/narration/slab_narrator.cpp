// SPDX-License-Identifier: GPL-2.0
#include "console/narration/slab_narrator.hpp"

namespace smm {

FixedText<60> SlabNarrator::place_of(const SlabCache& cache, const void* object) const
{
    Page& head = stage_.memmap().head_of(*stage_.memmap().page_at(object));
    FixedText<60> text;
    text.print("slot {} of the slab at pfn {}", cache.slot_around(cache.slab_at(head), object),
               stage_.pfn(&head));
    return text;
}

void SlabNarrator::on(const event::ObjectAllocated& event)
{
    if (!tells())
        return;
    const bool restocked = std::exchange(restocked_, false);
    story_.note(event.object != nullptr ? Theme::Object : Theme::Other);
    if (event.object == nullptr) {
        story_.tell(0, "slab_out_of_memory", "with no pages to be had, there is no object either");
    } else if (event.cache == nullptr) {
        story_.tell(0, "__kmalloc_large_node",
                    "that is too large for any cache, so it gets whole pages: {} bytes",
                    event.bytes);
    } else {
        const bool fast = !restocked && !event.cache->is_debugged();
        story_.tell(0, fast ? "__slab_alloc_node" : "___slab_alloc", "{} hands out {}{}",
                    event.cache->name(), place_of(*event.cache, event.object).view(),
                    fast ? ", the first on this CPU's free list; no lock is taken" : "");
    }
    story_.end_episode();
}

void SlabNarrator::on(const event::ObjectFreeing& event)
{
    if (!tells() || event.cache == nullptr)
        return;
    story_.end_episode();
    story_.note(Theme::ObjectFreed);
    story_.tell(0, event.local ? "do_slab_free" : "__slab_free",
                event.local ? "{} takes back {}. That is CPU {}'s active slab, so it goes on the "
                              "CPU's free list"
                            : "{} takes back {}. That is not CPU {}'s active slab, so it goes on "
                              "the slab's own free list",
                event.cache->name(), place_of(*event.cache, event.object).view(), event.cpu);
}

void SlabNarrator::on(const event::SlabChosen& event)
{
    if (!tells())
        return;
    static constexpr std::pair<Text, Text> sources[] = {
        {"takes what other CPUs freed to its active slab", "get_freelist"},
        {"turns to a slab from its own partial list", "___slab_alloc"},
        {"turns to a slab from a node's partial list", "get_partial_node"},
        {"turns to the new slab", "___slab_alloc"},
    };
    const auto& [words, linux_function] = sources[static_cast<size_t>(event.source)];
    restocked_ = true;
    static constexpr Theme themes[] = {Theme::RemoteFrees, Theme::SlabFromCpu, Theme::SlabFromNode};
    if (event.source != SlabSource::NewSlab)
        story_.note(themes[static_cast<size_t>(event.source)]);
    story_.tell(0, linux_function, "CPU {} has no free object of {}, and {}, at pfn {}", event.cpu,
                event.cache->name(), words, stage_.pfn(event.head));
}

void SlabNarrator::on(const event::SlabCreated& event)
{
    if (!tells())
        return;
    story_.note(Theme::SlabCreated);
    story_.tell(0, "allocate_slab", "{} cuts {} into {} objects, {} bytes apart{}",
                event.cache->name(), stage_.span(Block::at(*event.head)).view(), event.objects,
                event.cache->layout().stride,
                event.fell_back ? "; its preferred order was not to be had" : "");
}

void SlabNarrator::on(const event::SlabMoved& event)
{
    if (!tells() || event.to == SlabPlace::Active)
        return;
    const Pfn pfn = stage_.pfn(event.head);
    const unsigned depth = story_.is_about(Theme::ObjectFreed) ? 1 : 0;
    story_.note(event.to == SlabPlace::CpuPartial    ? Theme::SlabToCpu
                : event.to == SlabPlace::NodePartial ? Theme::SlabToNode
                                                     : Theme::SlabFull);
    if (event.to == SlabPlace::CpuPartial)
        story_.detail(depth, "put_cpu_partial", "the slab at pfn {} goes on CPU {}'s partial list",
                      pfn, event.cpu);
    else if (event.to == SlabPlace::NodePartial)
        story_.detail(depth, "add_partial", "the slab at pfn {} goes on its node's partial list",
                      pfn);
    else
        story_.detail(depth, "get_freelist", "the slab at pfn {} is full, and goes on no list",
                      pfn);
}

void SlabNarrator::on(const event::SlabDiscarding& event)
{
    if (!tells())
        return;
    const bool follows_free = story_.is_about(Theme::ObjectFreed);
    if (!follows_free)
        story_.end_episode();
    story_.note(Theme::SlabDiscarded);
    story_.tell(follows_free ? 1 : 0, "discard_slab",
                "the slab at pfn {} is empty, and {} gives its pages back", stage_.pfn(event.head),
                event.cache->name());
}

} // namespace smm
