// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <array>

#include "core/base/atomic.hpp"
#include "core/base/units.hpp"

namespace smm {

// Carries typed events to whoever listens. With nobody listening, an event
// costs one test and one branch.
//
// An observer is called on the CPU where the event happens, often under a
// spinlock: it must not sleep, allocate or call back into the allocator. It
// must outlive every call that could be delivering to it.
template <typename Observer>
class Channel {
public:
    // False if all places are taken.
    bool subscribe(Observer& observer)
    {
        for (Atomic<Observer*>& place : observers_) {
            Observer* vacant = nullptr;
            if (place.replace(vacant, &observer)) {
                listeners_.add(1);
                return true;
            }
        }
        return false;
    }

    void unsubscribe(Observer& observer)
    {
        for (Atomic<Observer*>& place : observers_) {
            Observer* leaving = &observer;
            if (place.replace(leaving, nullptr))
                listeners_.subtract(1);
        }
    }

    bool has_listeners() const { return listeners_.peek() != 0; }
    const Atomic<u32>& listeners() const { return listeners_; }

    template <typename Event>
    [[gnu::always_inline]] void emit(Event event) const
    {
        if (has_listeners()) [[unlikely]]
            deliver(event);
    }

private:
    template <typename Event>
    [[gnu::cold, gnu::noinline]] void deliver(Event event) const
    {
        for (const Atomic<Observer*>& place : observers_) {
            if (Observer* observer = place.get())
                observer->on(event);
        }
    }

    Atomic<u32> listeners_;
    std::array<Atomic<Observer*>, 4> observers_;
};

} // namespace smm
