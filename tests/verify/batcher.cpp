// SPDX-License-Identifier: GPL-2.0
#include "batcher.hpp"

#include <algorithm>
#include <utility>

namespace verify {

void Batcher::move_to(unsigned cpu)
{
    if (cpu != cpu_)
        flush();
    cpu_ = cpu;
}

void Batcher::allocate(Pool& pool, Step step)
{
    if (spare_.empty()) {
        spare_.push_back(u32(handles_.size()));
        handles_.emplace_back();
    }
    step.handle = spare_.back();
    spare_.pop_back();

    handles_[step.handle] = {&pool, 1U << step.order};
    pool.held += 1U << step.order;
    pool.handles.push_back(step.handle);
    add(step);
}

// Handles that are known to have failed are dropped on the way.
void Batcher::free_one(Pool& pool, Victim victim)
{
    while (!pool.handles.empty()) {
        const u32 handle = take(pool.handles, victim);
        freed_.push_back(handle);
        if (forget(handle))
            return add({.op = VERIFY_FREE, .handle = handle});
    }
}

u32 Batcher::take(std::deque<u32>& handles, Victim victim)
{
    if (victim == Victim::Any)
        std::swap(handles[random_.below(handles.size())], handles.back());
    const u32 handle = victim == Victim::Oldest ? handles.front() : handles.back();
    victim == Victim::Oldest ? handles.pop_front() : handles.pop_back();
    return handle;
}

// False if it held nothing.
bool Batcher::forget(u32 handle)
{
    Handle& entry = handles_[handle];
    entry.pool->held -= entry.weight;
    return std::exchange(entry.weight, 0) != 0;
}

void Batcher::add(const Step& step)
{
    batch_[batched_++] = step;
    if (batched_ == batch_.size())
        flush();
}

void Batcher::flush()
{
    if (batched_ > 0)
        player_.run(cpu_, {batch_.data(), batched_}, {answers_.data(), batched_});

    size_t failures = 0;
    for (size_t i = 0; i < batched_; ++i) {
        if (is_request(batch_[i]) && answers_[i].pfn == 0) {
            forget(batch_[i].handle);
            ++failures;
        }
    }
    // Stay at the edge of exhaustion, rather than fail on and on beyond it.
    if (failures > batched_ / 2 && random_.percent(50))
        pages_.goal = std::min(pages_.goal, pages_.held);

    spare_.insert(spare_.end(), freed_.begin(), freed_.end());
    freed_.clear();
    batched_ = 0;
}

} // namespace verify
