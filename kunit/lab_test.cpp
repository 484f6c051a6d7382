// SPDX-License-Identifier: GPL-2.0
// The other ways: policies for pages, and SLAB and SLOB for objects.
#include "fixture.hpp"

using namespace smm;
using test::Shadow;

TEST(policy, textbook_mixes_what_linux_keeps_apart)
{
    Shadow shadow("machine policy=textbook\n zone Normal size=8M\n boot\n");
    ASSERT(shadow.ok());
    EXPECT(
        shadow.run("alloc kernel => pfn=0\n alloc user gfp=__GFP_MOVABLE => pfn=1\n check => ok"));
}

// A half-full zone is churned, and its pages gather.
TEST(policy, packed_lets_pageblocks_empty)
{
    constexpr size_t live = 512;
    Shadow shadow("machine max_order=5 policy=packed\n zone Normal size=4M\n boot\n");
    Result<Vector<Page*>> made = Vector<Page*>::filled(2 * live);
    ASSERT(shadow.ok() && made.ok());
    Vector<Page*>& held = made.value();
    const Gfp gfp = GfpFlag::Movable | GfpFlag::MemAlloc;
    for (Page*& page : held)
        page = shadow.alloc({}, gfp);
    for (size_t index = 0; index < live; ++index)
        ASSERT_EQ(shadow.pages().free(held[2 * index + 1], {}, {}), Misuse::None);

    for (u64 step = 0; step < 20 * live; ++step) {
        Page*& page = held[2 * (scramble(step) % live)];
        ASSERT_EQ(shadow.pages().free(page, {}, {}), Misuse::None);
        page = shadow.alloc({}, gfp);
    }
    EXPECT(shadow.run("drain\n check => ok"));
    EXPECT(shadow.zone().areas().blocks(Order{5}) >= 14); // of 16
}

TEST(allocators, slab_colours_its_slabs_and_reaps_its_arrays)
{
    Shadow shadow(test::small_machine);
    ASSERT(shadow.ok());
    EXPECT(shadow.run("cache c size=600 allocator=slab => colours=7\n"
                      "object a cache=c => offset=3064\n objects rest cache=c count=5\n"
                      "object b cache=c => offset=3128\n"
                      "reap\n reap\n slabs c => the array of cpu 0 has 2 of 54\n check => ok"));
}

TEST(allocators, slob_joins_free_neighbours)
{
    Shadow shadow(test::small_machine);
    ASSERT(shadow.ok());
    EXPECT(shadow.run("cache c size=40 allocator=slob\n cache d size=80 allocator=slob\n"
                      "object a cache=c\n object b cache=c\n object e cache=c => offset=80\n"
                      "free a\n free b\n object f cache=d => offset=0\n check => ok"));
}

TEST(allocators, each_refuses_a_double_free)
{
    Shadow shadow(test::small_machine);
    ASSERT(shadow.ok());
    for (const ObjectAllocator allocator : all_object_allocators) {
        auto made =
            shadow.machine().slabs().create({.name = "c", .size = 40, .allocator = allocator});
        ASSERT(made.ok());
        SlabCache& cache = *made.value();
        EXPECT(cache.alloc(CpuId{}) != nullptr);
        void* object = cache.alloc(CpuId{});
        EXPECT_EQ(cache.free(object, {}), SlabMisuse::None);
        EXPECT_EQ(cache.free(object, {}), SlabMisuse::DoubleFree);
    }
    EXPECT(shadow.run("check => ok"));
}
