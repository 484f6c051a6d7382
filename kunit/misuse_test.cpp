// SPDX-License-Identifier: GPL-2.0
// Bad frees are refused, and `check` finds damage without falling over it.
#include "fixture.hpp"

using namespace smm;
using test::Shadow;

namespace {

// FNV-1a over every descriptor.
u64 fingerprint(const Memmap& memmap)
{
    u64 hash = 0xcbf29ce484222325;
    for (const std::byte byte : std::as_bytes(memmap.descriptors()))
        hash = (hash ^ u64(byte)) * 0x100000001b3;
    return hash;
}

void expect_refusal(Shadow& shadow, Page* page, Order order, Misuse misuse)
{
    const u64 before = fingerprint(shadow.memmap());
    EXPECT_EQ(shadow.pages().free(page, order, {}), misuse);
    EXPECT_EQ(fingerprint(shadow.memmap()), before);
    EXPECT(shadow.run("check => ok"));
}

// `damage` gets the memmap of a machine with one free list:
//
//   head -> 0 -> 1024 -> 2048 -> 3072 -> head
void expect_check_to_find(Text finding, void (*damage)(Memmap&))
{
    const Shadow shadow(test::one_zone);
    ASSERT(shadow.ok());
    damage(shadow.memmap());
    EXPECT_CONTAINS(test::verdict(shadow.machine().check()).view(), finding);
}

} // namespace

TEST(misuse, a_double_free_changes_nothing)
{
    Shadow shadow(test::one_zone);
    ASSERT(shadow.ok());
    Page* first = shadow.alloc();
    Page* second = shadow.alloc();
    ASSERT_EQ(shadow.pages().free(first, {}, {}), Misuse::None);
    ASSERT_EQ(shadow.pages().free(second, {}, {}), Misuse::None);

    expect_refusal(shadow, second, {}, Misuse::DoubleFree); // on a per-CPU list
    shadow.pages().drain_pcps();
    expect_refusal(shadow, first, {}, Misuse::DoubleFree);  // the head of a free block
    expect_refusal(shadow, second, {}, Misuse::DoubleFree); // merged into it
}

TEST(misuse, a_wrong_order_or_a_tail_changes_nothing)
{
    Shadow shadow(test::one_zone);
    ASSERT(shadow.ok());
    Page* block = shadow.alloc(Order{2});
    ASSERT(block != nullptr);

    for (const unsigned order : {0U, 1U, 3U, 64U, ~0U})
        expect_refusal(shadow, block, Order{order}, Misuse::WrongOrder);
    expect_refusal(shadow, block + 2, Order{1}, Misuse::NotAHead);
    EXPECT_EQ(shadow.pages().free(block, Order{2}, {}), Misuse::None);
}

//  [ reserved ][ memory ][ hole ][ memory ]
//  0           256       1024    2048
TEST(misuse, a_page_that_is_not_ours_changes_nothing)
{
    Shadow shadow("machine\n reserved size=1M\n zone Normal size=3M\n hole size=4M\n"
                  "zone Normal size=4M\n boot");
    const Shadow other(test::one_zone);
    ASSERT(shadow.ok() && other.ok());
    const std::span<Page> all = shadow.memmap().descriptors();

    expect_refusal(shadow, nullptr, {}, Misuse::NotOurs);
    expect_refusal(shadow, other.alloc(), {}, Misuse::NotOurs);
    expect_refusal(shadow, &all[5], {}, Misuse::NotOurs);
    expect_refusal(shadow, &all[1024], {}, Misuse::NotOurs);
    expect_refusal(shadow, all.data() + all.size(), {}, Misuse::NotOurs);
}

TEST(check, survives_a_cycle)
{
    expect_check_to_find("cyclic after pfn 2048",
                         [](Memmap& memmap) { memmap[{2048}].next = &memmap[{1024}]; });
    expect_check_to_find("cyclic after pfn 1024",
                         [](Memmap& memmap) { memmap[{1024}].next = &memmap[{1024}]; });
}

TEST(check, follows_no_wild_link)
{
    expect_check_to_find("pfn 1024 links outside",
                         [](Memmap& memmap) { memmap[{1024}].next = nullptr; });
    expect_check_to_find("broken", [](Memmap& memmap) { memmap[{1024}].prev = nullptr; });
}

TEST(check, finds_a_lost_block)
{
    expect_check_to_find("holds 3 blocks, and counts 4",
                         [](Memmap& memmap) { List<Page>::remove(memmap[{1024}]); });
}

TEST(check, finds_a_damaged_descriptor)
{
    expect_check_to_find("pfn 1024 belongs to no block",
                         [](Memmap& memmap) { memmap[{1024}].make_tail(); });
    expect_check_to_find("pfn 7 heads a block inside",
                         [](Memmap& memmap) { memmap[{7}].set_state(PageState::Allocated); });
    expect_check_to_find("free, with a refcount of 1",
                         [](Memmap& memmap) { memmap[{0}].refcount.set(1); });
    expect_check_to_find("can't head a block of order 200", [](Memmap& memmap) {
        memmap[{0}].set_tag({PageState::Free, Order{200}, {}});
    });
}
