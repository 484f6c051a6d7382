// SPDX-License-Identifier: GPL-2.0
#include "core/page/pcp.hpp"

#include "core/page/block_search.hpp"
#include "core/page/buddy.hpp"

namespace smm {

void PerCpuPages::attach(Zone& zone, CpuId cpu)
{
    zone_ = &zone;
    events_ = &zone.events();
    cpu_ = cpu;
}

void PerCpuPages::set_limits(PcpLimits limits)
{
    const Guard guard(lock_);
    sizer_.set_limits(limits);
}

PcpSizer PerCpuPages::sizer() const
{
    const Guard guard(lock_);
    return sizer_;
}

[[gnu::noinline]] Page* PerCpuPages::take(const Demand& demand)
{
    const Guard guard(lock_);
    List<Page>& list = lists_[list_for(demand.order, demand.type)];
    sizer_.note_alloc();
    if (list.empty()) [[unlikely]] {
        refill_locked(list, demand);
        if (list.empty())
            return nullptr;
    }

    Page& page = pop_locked(list, demand.order);
    events_->emit<event::PcpTaken>(cpu_, Block{&page, demand.order}, demand.type);
    return &page;
}

// Linux: rmqueue_bulk().
void PerCpuPages::refill_locked(List<Page>& list, const Demand& demand)
{
    Pages blocks = sizer_.blocks_to_fetch(demand.order, count(), zone_->has(ZoneFlag::BelowHigh));
    if (const Referee* referee = zone_->referee()) [[unlikely]]
        blocks = referee->blocks_to_fetch(blocks, demand.order, count());

    // A refill would leave reserved blocks here for anybody to take.
    if (demand.may(AllocFlag::HighAtomic))
        return;

    events_->emit<event::PcpRefilling>(cpu_, demand.order, demand.type, blocks);
    const Guard guard(zone_->lock());
    if (zone_->follows_plain_rules() && !events_->has_listeners()) [[likely]]
        blocks -= refill_in_runs_locked(list, demand, blocks);

    BlockSearch search(*zone_, demand);
    for (; blocks > 0; --blocks) {
        Page* page = search.next();
        if (page == nullptr)
            break;
        page->change_state(PageState::Allocated, PageState::PerCpu);
        list.push_back(*page);
        count_.add(demand.order.pages());
        events_->emit<event::PcpStocked>(Block{page, demand.order}, demand.type);
    }
}

// The same blocks in the same order, for as long as our own type has any, but with no need to
// list the halves that would be taken next. Returns how many.
Pages PerCpuPages::refill_in_runs_locked(List<Page>& list, const Demand& demand, Pages blocks)
{
    const Order order = demand.order;
    const BlockTag tag(PageState::PerCpu, order, zone_->id());
    FreeAreas& areas = zone_->areas_locked();
    const MigrateType type = demand.type;
    Pages left = blocks;
    const auto stock = [&](Page& head) {
        head.set_tag(tag);
        list.push_back(head);
        --left;
    };

    for (Pages whole = min(left, areas.blocks(order, type)); whole > 0; --whole)
        stock(areas.take_first_whole(order, type));
    while (left > 0 && areas.orders(type).reaches(order)) {
        const Block run = areas.take_run(order, left, type);
        for (Page* head = run.head; head != run.end(); head += order.pages())
            stock(*head);
    }
    count_.add((blocks - left) * order.pages());
    return blocks - left;
}

void PerCpuPages::give(Block block, MigrateType type)
{
    List<Page>& list = lists_[list_for(block.order, type)];
    const Guard guard(lock_);
    if (!push_locked(list, block) || !zone_->is_calm() || events_->has_listeners()) [[unlikely]]
        finish_give_locked(list);
}

void PerCpuPages::finish_give_and_unlock(List<Page>& list, unsigned long irq_state)
{
    finish_give_locked(list);
    lock_.release(irq_state);
}

// The zone's lock is held too.
[[gnu::always_inline]] inline void PerCpuPages::return_to_zone_locked(Page& head)
{
    const Block block = Block::at(head);
    // Its pageblock may have changed type while it lay here.
    const MigrateType type = zone_->memmap().type_of(head);
    count_.add(-block.pages());
    events_->emit<event::PcpDrained>(block, type);
    zone_->areas_locked().give(block, type);
}

// A policy will not have the list's first block cached.
[[gnu::noinline]] void PerCpuPages::refuse_locked(List<Page>& list)
{
    const Guard guard(zone_->lock());
    return_to_zone_locked(list.pop_front());
}

// The rare end of give().
[[gnu::noinline, gnu::flatten]] void PerCpuPages::finish_give_locked(List<Page>& list)
{
    Page& head = list.front();
    const MigrateType type = zone_->memmap().type_of(head);
    if (const Referee* referee = zone_->referee();
        referee != nullptr && !referee->may_cache(Block::at(head), type, count())) {
        return refuse_locked(list);
    }
    events_->emit<event::PcpKept>(cpu_, Block::at(head),
                                  is_ordinary(type) ? type : MigrateType::Movable, count());

    if (const Pages excess = sizer_.excess(count(), zone_->scarcity()); excess > 0) {
        drain_locked(excess, size_t(&list - lists_.data()));
        zone_->notice_recovery();
    }
}

// Gives back at least `pages` pages, if there are that many. It empties one
// list before it turns to the next.
//
// Linux: free_pcppages_bulk().
[[gnu::noinline]] void PerCpuPages::drain_locked(Pages pages, size_t first_list)
{
    const Pages target = max(count() - pages, 0);
    events_->emit<event::PcpDraining>(cpu_, count(), count() - target);

    const Guard guard(zone_->lock());
    for (size_t turn = 0, index = first_list; turn < list_count && count() > target; ++turn) {
        if (!lists_[index].empty())
            drain_list_locked(lists_[index], target);
        index = index + 1 < list_count ? index + 1 : 0;
    }
}

// The list must not be empty.
[[gnu::noinline]] void PerCpuPages::drain_list_locked(List<Page>& list, Pages target)
{
    do
        return_to_zone_locked(list.pop_back());
    while (count_.get_locked() > target && !list.empty());
}

// In batches, so that interrupts are never off for long. Pages that other CPUs
// free meanwhile can't keep it going for ever.
void PerCpuPages::drain()
{
    for (Pages left = count(); left > 0 && count() > 0; smm_host_yield()) {
        const Guard guard(lock_);
        drain_locked(sizer_.largest_batch(), 0);
        left -= sizer_.largest_batch();
    }
}

// In batches too: after its limits are lowered, a list can be far too long.
void PerCpuPages::decay()
{
    Pages excess = 0;
    Pages batch = 0;
    {
        const Guard guard(lock_);
        excess = sizer_.decay(count());
        batch = sizer_.limits().batch;
    }
    for (; excess > 0; excess -= batch, smm_host_yield()) {
        const Guard guard(lock_);
        drain_locked(min(excess, batch), 0);
    }
}

} // namespace smm
