// SPDX-License-Identifier: GPL-2.0
// The allocator on every CPU at once, and in interrupts, with lockdep watching.
#include "fixture.hpp"

using namespace smm;
using test::Shadow;

namespace {

constexpr Text two_cpus = "machine cpus=2\n zone Normal size=16M\n boot\n";

// Holds a block of each order up to 4, stamped with `user`, then frees them on the other CPU.
void use_some_blocks(Shadow& shadow, unsigned user)
{
    std::array<Page*, 5> held{};
    for (Order order; order.value < held.size(); order = order.above()) {
        Page* page = shadow.alloc(order, gfp_atomic, {user % 2});
        ASSERT(page != nullptr);
        *shadow.memmap().address_of(*page) = std::byte(user);
        held[order.value] = page;
    }
    for (Page* page : held) {
        EXPECT_EQ(*shadow.memmap().address_of(*page), std::byte(user));
        EXPECT_EQ(shadow.pages().free(page, page->order(), {(user + 1) % 2}), Misuse::None);
    }
}

void in_interrupt(void* shadow)
{
    use_some_blocks(*static_cast<Shadow*>(shadow), 255);
}

void in_thread(void* context, unsigned cpu)
{
    Shadow& shadow = *static_cast<Shadow*>(context);
    for (unsigned round = 0; round < 300; ++round) {
        use_some_blocks(shadow, cpu);
        if (round % 10 == 0)
            smm_test_in_interrupt(in_interrupt, &shadow);
        if (round % 100 == 0)
            EXPECT_EQ(test::verdict(shadow.machine().check()).view(), "ok");
    }
}

} // namespace

TEST(concurrency, threads_and_interrupts_share_a_zone)
{
    Shadow shadow(two_cpus);
    ASSERT(shadow.ok());

    smm_test_on_each_cpu(in_thread, &shadow);

    EXPECT(shadow.run("drain\n check => ok"));
    EXPECT_EQ(shadow.zone().areas().blocks(Order{10}), 4);
}
