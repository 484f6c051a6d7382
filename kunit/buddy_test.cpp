// SPDX-License-Identifier: GPL-2.0
// Splitting, merging and the memmap, as the textbooks have them.
#include "fixture.hpp"

using namespace smm;
using test::Shadow;

namespace {

constexpr Gfp any_page = gfp_atomic | GfpFlag::MemAlloc;

// Takes every page, one by one, so that a case can free just those it wants.
void take_all(Shadow& shadow)
{
    for (Pages left = shadow.zone().managed(); left > 0; --left)
        ASSERT(shadow.alloc({}, any_page) != nullptr);
}

void give_back(Shadow& shadow, Pages pfn)
{
    EXPECT_EQ(shadow.pages().free(&shadow.memmap()[{pfn}], {}, {}), Misuse::None);
    shadow.pages().drain_pcps();
}

} // namespace

//  before  [                  512 free                  ]
//  after   [ 128 taken ][ 128 free ][      256 free     ]
TEST(buddy, taking_128_of_512_leaves_128_and_256)
{
    Shadow shadow("machine\n zone Normal size=2M\n boot");
    ASSERT(shadow.ok());
    const FreeAreas& areas = shadow.zone().areas();

    Page* block = shadow.alloc(Order{7});
    ASSERT(block == &shadow.memmap()[{0}]);
    EXPECT_EQ(areas.blocks(Order{7}), 1);
    EXPECT_EQ(areas.blocks(Order{8}), 1);
    EXPECT_EQ(areas.free_pages(), 384);
    EXPECT_EQ(shadow.memmap()[{128}].order(), Order{7});
    EXPECT_EQ(shadow.memmap()[{256}].order(), Order{8});

    EXPECT_EQ(shadow.pages().free(block, Order{7}, {}), Misuse::None);
    EXPECT_EQ(areas.blocks(Order{9}), 1);
}

//  [ 8 9 ][ 10 11 ]     0b1000 and 0b1010
TEST(buddy, the_order_1_buddy_of_8_is_10)
{
    const Shadow shadow(test::one_zone);
    ASSERT(shadow.ok());
    const Memmap& memmap = shadow.memmap();

    EXPECT_EQ(memmap.pfn_of(*memmap.buddy_of({&memmap[{8}], Order{1}}).head), Pfn{10});
    EXPECT_EQ(memmap.pfn_of(*memmap.buddy_of({&memmap[{10}], Order{1}}).head), Pfn{8});
}

//  free 1, 2   0  [1] [2]  3
//  free 0     [0   1] [2]  3
//  free 3     [0   1   2   3]
TEST(buddy, pages_1_and_2_never_merge)
{
    Shadow shadow(test::one_zone);
    ASSERT(shadow.ok());
    const FreeAreas& areas = shadow.zone().areas();
    take_all(shadow);

    give_back(shadow, 1);
    give_back(shadow, 2);
    EXPECT_EQ(areas.blocks(Order{0}), 2);
    EXPECT_EQ(areas.blocks(Order{1}), 0);

    give_back(shadow, 0);
    EXPECT_EQ(areas.blocks(Order{0}), 1);
    EXPECT_EQ(areas.blocks(Order{1}), 1);

    give_back(shadow, 3);
    EXPECT_EQ(areas.blocks(Order{2}), 1);
    EXPECT_EQ(areas.free_pages(), 4);
}

//  [ 64M ][ 4M hole ][ 64M ]
//  0      16384      17408   33792
TEST(memmap, a_hole_is_spanned_and_not_present)
{
    const Shadow shadow(
        "machine\n zone Normal size=64M\n hole size=4M\n zone Normal size=64M\n boot");
    ASSERT(shadow.ok());

    EXPECT_EQ(shadow.zone().spanned(), 33792);
    EXPECT_EQ(shadow.zone().present(), 32768);
    EXPECT_EQ(shadow.zone().free_pages(), 32768);
}

//  pfns    [ 4M ][ 8M hole ][ 4M ]
//  flat    [ 4M ][ 8M hole ][ 4M ]
//  sparse  [ 4M ][ 4M ]
TEST(memmap, only_a_flat_one_describes_an_empty_section)
{
    constexpr Text ranges = "zone Normal size=4M\n hole size=8M\n zone Normal size=4M\n boot";
    Shadow flat("machine memmap=flat");
    Shadow sparse("machine section=4M");
    ASSERT(flat.ok() && sparse.ok() && flat.run(ranges) && sparse.run(ranges));

    EXPECT_EQ(flat.memmap().descriptors().size(), 4096);
    EXPECT_EQ(flat.memmap()[{1024}].state(), PageState::Hole);
    EXPECT_EQ(sparse.memmap().descriptors().size(), 2048);
    EXPECT(sparse.memmap().find({1024}) == nullptr);

    for (Shadow* shadow : {&flat, &sparse}) {
        const Memmap& memmap = shadow->memmap();
        EXPECT_EQ(memmap.pfn_of(memmap[{3073}]), Pfn{3073});
        EXPECT(memmap.page_at(memmap.address_of(memmap[{3073}]) + 5) == &memmap[{3073}]);
        EXPECT(shadow->run("fill all order=10 gfp=__GFP_MEMALLOC => blocks=2\n check => ok"));
    }
}

TEST(memmap, every_page_is_memory_of_its_own)
{
    Shadow shadow(test::one_zone);
    ASSERT(shadow.ok());
    const Memmap& memmap = shadow.memmap();
    const auto stamp = [&](const Page& page) { return int(memmap.pfn_of(page).value % 251); };

    for (Pages left = shadow.zone().managed(); left > 0; --left) {
        const Page* page = shadow.alloc({}, any_page);
        ASSERT(page != nullptr);
        __builtin_memset(memmap.address_of(*page), stamp(*page), page_size);
    }
    for (const Page& page : memmap.descriptors()) {
        ASSERT_EQ(int(memmap.address_of(page)[0]), stamp(page));
        ASSERT_EQ(int(memmap.address_of(page)[page_size - 1]), stamp(page));
    }
    EXPECT(shadow.run("check => ok"));
}

//  [ head ][ tail ][ tail ][ tail ]     one refcount, in the head
TEST(compound, a_reference_to_a_tail_keeps_the_whole_block)
{
    constexpr Order order{2};
    const Shadow shadow(test::one_zone);
    ASSERT(shadow.ok());
    Page* head = shadow.alloc(order, gfp_kernel | GfpFlag::Comp);
    ASSERT(head != nullptr);

    EXPECT(&shadow.memmap().head_of(head[3]) == head);
    EXPECT(shadow.pages().get(head[3]).ok());
    EXPECT_EQ(head->refcount.get(), 2);
    EXPECT_EQ(shadow.pages().free(head, order, {}), Misuse::None);
    EXPECT_EQ(head->state(), PageState::Allocated);
    EXPECT_EQ(shadow.pages().free(head, order, {}), Misuse::None);
    EXPECT_EQ(head->state(), PageState::PerCpu);
    EXPECT(!shadow.pages().get(*head).ok());
}

TEST(compound, the_tails_of_a_plain_block_have_no_refcount)
{
    const Shadow shadow(test::one_zone);
    ASSERT(shadow.ok());
    Page* head = shadow.alloc(Order{2});
    ASSERT(head != nullptr);

    EXPECT(!head->has(PageFlag::Compound));
    EXPECT(!shadow.pages().get(head[1]).ok());
    EXPECT_EQ(head->refcount.get(), 1);
}
