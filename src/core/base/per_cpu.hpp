// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/base/sleep.hpp"

namespace smm {

struct AreaOffset {
    std::uintptr_t bytes = 0;
};

// One T for each CPU of a machine. In the kernel, every CPU has an area of its own, and its T lies
// there, at the same offset in all. So a CPU finds its T with one addition.
//
//   CPU 0's area  [ ... [ T ] ... ]
//   CPU 1's area  [ ... [ T ] ... ]     a CPU that only the host has finds zeros there
//                 <---->
//                 offset
//
// Linux: alloc_percpu().
template <typename T>
class PerCpu : Pinned {
public:
    template <typename... Arguments>
    Result<> init(unsigned cpus, const Arguments&... arguments)
    {
        static_assert(std::is_trivially_destructible_v<T>);
        items_ = TRY(Vector<T*>::zeroed(cpus));
        unsigned placed = 0;
#ifdef __KERNEL__
        TRY(rooms_.hold(smm_cpu_rooms_create(sizeof(T))));
        for (; placed < cpus && smm_cpu_room(rooms_.get(), placed) != nullptr; ++placed)
            items_[placed] = new (smm_cpu_room(rooms_.get(), placed)) T(arguments...);
#endif
        others_ = TRY(Vector<T>::filled(cpus - placed, arguments...));
        for (T& item : others_)
            items_[placed++] = &item;
        return {};
    }

    T& operator[](CpuId cpu) const
    {
        return *items_[cpu.value];
    }
    unsigned size() const
    {
        return static_cast<unsigned>(items_.size());
    }

#ifdef __KERNEL__
    AreaOffset offset() const
    {
        return {reinterpret_cast<std::uintptr_t>(rooms_.get())};
    }
#else
    static AreaOffset offset()
    {
        return {};
    }
#endif

private:
    Vector<T*> items_;
    Vector<T> others_; // of the CPUs that have no area
#ifdef __KERNEL__
    HostObject<smm_cpu_rooms, smm_cpu_rooms_destroy> rooms_;
#endif
};

} // namespace smm
