// SPDX-License-Identifier: GPL-2.0
// How a SLUB cache gets its slabs from the page allocator, and gives them back.
#include "core/slab/slub/slub_cache.hpp"

namespace smm {

SlubCache::SlubCache(SlabContext& context, CacheId id, const CacheSpec& spec,
                     const SlubGeometry& geometry)
    : SlabCache(context, id, spec, geometry.layout),
      slots_(layout_, context.pages.memmap().region().data(), scramble(spec.seed) + id.value),
      limits_(geometry.limits)
{}

Result<> SlubCache::init()
{
    const PartialFree short_cut(context_.pages.memmap(), layout_, slots_, id_);
    TRY(cpus_.init(context_.pages.cpus(), slots_, short_cut));
    for (CpuId cpu; cpu.value < cpus_.size(); ++cpu.value)
        active(cpu).attach(cpu, cpus_.offset());
    nodes_ = TRY(Vector<NodeSlabs>::filled(context_.pages.nodes().back()->id.value + 1));
    return {};
}

void SlubCache::stop_fast_paths()
{
    for (CpuId cpu; cpu.value < cpus_.size(); ++cpu.value) {
        const Guard guard(cpus_[cpu].partial.lock);
        active(cpu).stop_fast_paths_locked();
    }
}

// A new slab with all its objects free, or none. No lock may be held.
//
// Linux: allocate_slab().
[[gnu::flatten]] Slab SlubCache::grow(const ObjectRequest& request, Gfp gfp)
{
    Page* head = alloc_slab_pages(request, page_flags_for(gfp));
    if (head == nullptr)
        return {};

    const Slab slab = slab_at(*head);
    if (is_debugged() || constructor_ != nullptr) [[unlikely]]
        prepare_objects(slab);
    const Slot first = flags_.has(SlabFlag::Randomize) ? link_at_random(slab) : link_in_order(slab);

    context_.adopt(*head, SlabState::of(id_).with_list(first, 0), page_stat(), request.cpu);
    home_of(*head).count(request.cpu, slab, 1);
    context_.events.emit<event::SlabCreated>(this, head, slab.objects,
                                             head->order() != layout_.preferred.order);
    return slab;
}

// The preferred order only saves a little waste and locking, so it is not worth
// reclaim or the reserves. The least order gets all the effort that was asked for.
Page* SlubCache::alloc_slab_pages(const ObjectRequest& request, Gfp gfp) const
{
    Gfp gentle = gfp.without(GfpFlag::NoFail) | GfpFlag::NoWarn | GfpFlag::NoRetry;
    if (gfp.has(GfpFlag::DirectReclaim) && layout_.preferred.order > layout_.least.order)
        gentle = gentle.without(gfp_noio) | GfpFlag::NoMemAlloc;

    if (Page* head = context_.alloc_pages(request, layout_.preferred.order, gentle))
        return head;
    return context_.alloc_pages(request, layout_.least.order, gfp);
}

Slot SlubCache::link_in_order(const Slab& slab) const
{
    slots_.link_in_order(slab);
    return 0;
}

// Each object joins the list at a random place: at the front, or behind one of
// those before it. Every order is as likely as any other.
//
// Linux: shuffle_freelist().
Slot SlubCache::link_at_random(const Slab& slab)
{
    u64 random = shuffle_seed_.add(1);
    Slot first = slab.end();
    for (Slot slot = 0; slot < slab.end(); ++slot) {
        random = scramble(random);
        const auto behind = static_cast<Slot>(random % (slot + 1));
        if (behind == slot) {
            slots_.set_next(object(slab, slot), std::exchange(first, slot));
        } else {
            slots_.set_next(object(slab, slot), Slot(slots_.next(object(slab, behind))));
            slots_.set_next(object(slab, behind), slot);
        }
    }
    return first;
}

// The slab must be empty and on no list. Linux: discard_slab().
void SlubCache::discard(Page& head, CpuId cpu)
{
    const Slab slab = slab_at(head);
    NodeSlabs& home = home_of(head);
    release_slab(head, cpu);
    home.count(cpu, slab, -1);
}

void SlubCache::discard_all(List<Page>& slabs, CpuId cpu)
{
    while (!slabs.empty())
        discard(slabs.pop_front(), cpu);
}

void SlubCache::report_bad_link(const Slab& slab, Slot slot) const
{
    report(object(slab, slot), SlabMisuse::CorruptFreePointer, layout_.link_offset);
}

} // namespace smm
