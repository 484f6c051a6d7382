// SPDX-License-Identifier: GPL-2.0
// vmalloc on the host's real page tables.
#include "fixture.hpp"

using namespace smm;
using smm::test::Shadow;
using smm::test::verdict;

namespace {

std::byte* area_of(const Shadow& shadow, size_t bytes, Gfp gfp = gfp_kernel)
{
    auto answer = shadow.machine().vmalloc().alloc({.bytes = bytes, .pages = {.gfp = gfp}});
    return answer.ok() ? answer.value().memory : nullptr;
}

} // namespace

//   pfn    0  1  2  3  4  5 ...
//          #  .  #  .  #  .        no two free pages are adjacent
TEST(vmalloc, maps_scattered_pages_where_no_block_is_left)
{
    Shadow shadow(test::small_machine);
    ASSERT(shadow.run("fill all gfp=GFP_KERNEL|__GFP_MEMALLOC\n thin all\n"));
    EXPECT(shadow.alloc(Order{4}) == nullptr);

    std::byte* area = area_of(shadow, mib);
    ASSERT(area != nullptr);
    for (size_t index = 0; index < mib / page_size; ++index)
        __builtin_memset(area + index * page_size, static_cast<int>(index), page_size);
    for (size_t index = 0; index < mib / page_size; ++index) {
        const Page* page = shadow.machine().vmalloc().page_at(area + index * page_size);
        ASSERT(page != nullptr);
        EXPECT_EQ(shadow.memmap().pfn_of(*page).value % 2, 1);
        EXPECT_EQ(shadow.memmap().address_of(*page)[page_size - 1], std::byte(index));
    }
    EXPECT(shadow.machine().vmalloc().page_at(area + mib) == nullptr);
    EXPECT(shadow.run("check => ok"));
}

TEST(vmalloc, zeroes_an_area_on_request)
{
    Shadow shadow(test::small_machine);
    ASSERT(shadow.ok());
    __builtin_memset(shadow.memmap().region().data(), 0xff, shadow.memmap().region().size());
    const std::byte* area = area_of(shadow, 2 * page_size, gfp_kernel | GfpFlag::Zero);
    ASSERT(area != nullptr);
    EXPECT_EQ(area[0], std::byte{0});
    EXPECT_EQ(area[2 * page_size - 1], std::byte{0});
}

TEST(vmalloc, a_free_in_an_interrupt_waits_for_the_purge)
{
    Shadow shadow(test::small_machine);
    ASSERT(shadow.ok());
    struct Job {
        Vmalloc& vmalloc;
        void* area;
    } job{shadow.machine().vmalloc(), area_of(shadow, 4 * page_size)};

    smm_test_in_interrupt(
        [](void* context) {
            const Job& doomed = *static_cast<Job*>(context);
            EXPECT(doomed.vmalloc.free_later(doomed.area).ok());
            EXPECT(!doomed.vmalloc.free_later(doomed.area).ok());
        },
        &job);
    EXPECT(shadow.run("show vmallocinfo => 20480 unpurged vm_area\n check => ok\n"));
    EXPECT_EQ(job.vmalloc.used(), 4);

    job.vmalloc.purge({});
    EXPECT_EQ(job.vmalloc.used(), 0);
    EXPECT(!job.vmalloc.area_at_or_after(0));
    EXPECT_EQ(verdict(shadow.machine().check()).view(), "ok");
}
