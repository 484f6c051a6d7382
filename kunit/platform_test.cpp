// SPDX-License-Identifier: GPL-2.0
// The kernel keeps the promises of core/base/platform.h.
#include <algorithm>
#include <cstdint>

#include "core/base/platform.h"
#include "test.hpp"

namespace {

struct Counter {
    smm_lock lock;
    unsigned long value;
};

void increment(void* context)
{
    auto& counter = *static_cast<Counter*>(context);
    const unsigned long irq_state = smm_lock_acquire(&counter.lock);
    counter.value++;
    smm_lock_release(&counter.lock, irq_state);
}

} // namespace

TEST(platform, host_memory_is_zeroed_and_aligned)
{
    for (const unsigned long bytes : {1UL, 65UL, 96UL, 192UL, 4097UL, 5UL << 20}) {
        auto* memory = static_cast<char*>(smm_host_alloc(bytes));
        ASSERT(memory != nullptr);
        EXPECT_EQ(reinterpret_cast<std::uintptr_t>(memory) % 64, 0);
        EXPECT_EQ(std::count(memory, memory + bytes, 0), bytes);
        smm_host_free(memory, bytes);
    }
}

TEST(platform, more_than_the_host_has_is_refused)
{
    EXPECT(smm_host_alloc(1UL << 40) == nullptr);
    EXPECT(smm_host_alloc(~0UL) == nullptr);
}

TEST(platform, a_lock_excludes_other_cpus_and_interrupts)
{
    constexpr unsigned rounds = 2000;
    Counter counter{};
    smm_lock_init(&counter.lock, SMM_LOCK_ZONE);

    smm_test_on_each_cpu(
        [](void* context, unsigned) {
            for (unsigned round = 0; round < rounds; round++)
                increment(context);
            smm_test_in_interrupt(increment, context);
        },
        &counter);

    EXPECT_EQ(counter.value, smm_test_cpus() * (rounds + 1));
}
