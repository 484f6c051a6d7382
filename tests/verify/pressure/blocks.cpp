// SPDX-License-Identifier: GPL-2.0
#include "blocks.hpp"

namespace verify {

Blocks::Taste Blocks::pick_taste(bool may_wake_daemons)
{
    const u32 some_order = random_.between(1, VERIFY_MAX_ORDER);
    auto taste = random_.one_of<Taste>({
        {0, 0, 0},
        {0, 3, 40},
        {1, 3, 50},
        {2, 5, 50},
        {3, 6, 50},
        {4, 7, 50},
        {0, VERIFY_MAX_ORDER, 45},
        {0, VERIFY_MAX_ORDER, 60},
        {some_order, some_order, 0},
        {4, VERIFY_MAX_ORDER, 70},
    });
    taste.blocking = random_.one_of({100U, 90U, 90U, 60U, 25U});
    taste.movable = random_.one_of({0U, 33U, 60U, 100U});
    taste.reclaimable = random_.one_of({0U, 50U, 50U, 100U});
    taste.high = random_.one_of({0U, 0U, 0U, 5U, 30U});
    taste.any_node = random_.one_of({0U, 50U, 100U});
    taste.restricted = random_.one_of({0U, 0U, 10U, 60U});
    taste.noretry = random_.one_of({0U, 0U, 20U, 60U});
    taste.retry_mayfail = random_.one_of({0U, 0U, 10U, 40U});
    taste.waking = may_wake_daemons ? random_.one_of({0U, 10U, 50U, 100U}) : 0;
    return taste;
}

void Blocks::request(const Taste& taste)
{
    const u32 order = random_.climb(taste.least_order, taste.most_order, taste.larger);

    u16 flags = random_.percent(taste.movable)
                    ? VERIFY_MOVABLE | random_.flag(75, VERIFY_HIGHMEM)
                    : random_.flag(taste.reclaimable, VERIFY_RECLAIMABLE);
    flags |= random_.percent(taste.high) ? u16{VERIFY_HIGH}
                                         : random_.flag(taste.any_node, VERIFY_ANY_QUIET_NODE);
    flags |= random_.flag(order > 0 ? 20 : 0, VERIFY_COMP);

    // A daemon's turn comes after the step, so a request that waits must not wake one.
    if (random_.percent(taste.blocking)) {
        flags |=
            random_.percent(taste.restricted) ? random_.flag(50, VERIFY_IO) : VERIFY_IO | VERIFY_FS;
        flags |= random_.percent(taste.noretry)
                     ? u16{VERIFY_NORETRY}
                     : random_.flag(taste.retry_mayfail, VERIFY_RETRY_MAYFAIL);
        flags = driver_.blocking(flags, order);
    } else {
        flags |= random_.flag(taste.waking, VERIFY_KSWAPD_RECLAIM);
    }
    request(order, flags, driver_.any_node());
}

bool Blocks::request(u32 order, u16 flags, u8 node)
{
    if (is_full())
        free_one();
    if (spare_.empty())
        spare_.push_back(u32(held_.size()));
    const Step step{.op = VERIFY_ALLOC_PAGES,
                    .flags = flags,
                    .node = node,
                    .order = u8(order),
                    .handle = spare_.back()};
    const Answer answer = driver_.ask(step);
    if (has(step, VERIFY_DIRECT_RECLAIM) && answer.outcome != VERIFY_HELD_BACK)
        ++driver_.done.blocking;
    if (answer.pfn == 0)
        return false;

    spare_.pop_back();
    held_.push_back({step.handle, 1U << order});
    pages_ += 1U << order;
    return true;
}

void Blocks::soak_up(u32 least_order)
{
    const u16 flags = VERIFY_ANY_QUIET_NODE | random_.flag(80, VERIFY_MOVABLE | VERIFY_HIGHMEM);
    u32 requests = 400;
    for (u32 order = VERIFY_MAX_ORDER + 1; order > least_order && requests > 0; --requests)
        order -= request(order - 1, flags, 1) ? 0 : 1;
}

// The newest, or any.
void Blocks::free_one()
{
    if (held_.empty())
        return;
    if (random_.percent(70))
        std::swap(held_[random_.below(held_.size())], held_.back());
    const Held block = held_.back();
    held_.pop_back();
    spare_.push_back(block.handle);
    pages_ -= block.pages;
    driver_.ask({.op = VERIFY_FREE, .handle = block.handle});
}

void Blocks::free_down_to(u64 pages)
{
    while (pages_ > pages)
        free_one();
}

} // namespace verify
