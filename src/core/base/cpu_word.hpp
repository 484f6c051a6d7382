// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/base/atomic.hpp"
#include "core/base/sleep.hpp"

namespace smm {

// A word that only one CPU changes, so that it needs no locked instruction. A locked instruction
// must win its cache line against all other CPUs, and costs as much as dozens of plain ones.
//
// One unlocked instruction is enough against interrupts, which come only between instructions. On
// x86 it also names the word by its place in "this CPU's area". A task that has meanwhile moved to
// another CPU so meets that CPU's word, and fails, provided no two CPUs' words are ever equal.
//
// A thread of the program has no interrupts, and just stores. Other kernels use an atomic step.
//
// Linux: this_cpu_cmpxchg().
class CpuWord : Pinned {
public:
    // The words of all CPUs for one purpose.
    class Family {
    public:
#ifdef SMM_CPU_SEGMENT
        Result<> init()
        {
            return words_.hold(smm_cpu_words_create());
        }

    private:
        friend CpuWord;
        HostObject<smm_cpu_words, smm_cpu_words_destroy> words_;
#else
        static Result<> init()
        {
            return {};
        }
#endif
    };

    constexpr explicit CpuWord(u64 value) : inside_(value) {}

#ifdef SMM_CPU_SEGMENT
    void join(const Family& family, CpuId cpu)
    {
        offset_ = family.words_.get();
        if (void* place = smm_cpu_word(offset_, cpu.value))
            word_ = new (place) Atomic<u64>(inside_.get());
    }

    Atomic<u64>& atomic()
    {
        return *word_;
    }
    u64 get() const
    {
        return word_->get();
    }

    [[gnu::always_inline]] bool replace(u64 expected, u64 desired) const
    {
        bool replaced = false;
        asm volatile("cmpxchgq %3, %%gs:(%2)"
                     : "=@ccz"(replaced), "+a"(expected)
                     : "r"(offset_), "r"(desired)
                     : "memory");
        return replaced;
    }

private:
    Atomic<u64>* word_ = &inside_;
    smm_cpu_words* offset_ = nullptr;
#else
    static void join(const Family&, CpuId) {}
    Atomic<u64>& atomic()
    {
        return inside_;
    }
    u64 get() const
    {
        return inside_.get();
    }

    [[gnu::always_inline]] bool replace([[maybe_unused]] u64 expected, u64 desired)
    {
#ifdef __KERNEL__
        return inside_.replace(expected, desired);
#else
        inside_.set(desired);
        return true;
#endif
    }

private:
#endif
    Atomic<u64> inside_;
};

// Says that the caller runs as this CPU. In the kernel it does no harm if that has ceased to be so.
struct OwnCpu {
    constexpr explicit OwnCpu(CpuId cpu) : id(cpu) {}

    CpuId id;
};

} // namespace smm
