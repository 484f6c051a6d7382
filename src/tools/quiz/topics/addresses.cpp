// SPDX-License-Identifier: GPL-2.0
// Problems about how the kernel finds a page's descriptor, and an address for the page itself.
#include "tools/quiz/topic.hpp"

namespace smm::tools::quiz {
namespace {

constexpr Text memory_maps_rule =
    R"(The same memory is booted three times, and its ranges follow each other from pfn 0. Each pfn that
an array covers has a descriptor, and those of holes are wasted. A flat map is one array from
pfn 0 to the end. A discontiguous one has an array for each node, from its first page of memory
to its last. A sparse one cuts the pfns into sections, and has an array for each section with any
memory in it. A pfn's entry is its distance from the start of its array.)";

// The memory ends with a section, because the last array of a sparse map would else be shorter.
void set_memory_maps(Paper& paper, Dice& dice)
{
    constexpr u64 section_mib = 16;
    const u64 first = 4 * dice.between(1, 4);
    const u64 inner_hole = 4 * dice.between(1, 8);
    const u64 second = 4 * dice.between(1, 3);
    const u64 outer_hole = 4 * dice.between(4, 12);
    const u64 start = first + inner_hole + second + outer_hole;
    const u64 last = section_mib - start % section_mib;
    const u64 pfn = (start * 256 / 100 + dice.between(1, 9)) * 100;

    for (const Text model : {"flat", "discontiguous", "sparse section=16M"}) {
        paper.run("\nmachine memmap={}\nnode 0", model);
        paper.run("zone Normal size={}M\nhole size={}M", first, inner_hole);
        paper.run("zone Normal size={}M\nhole size={}M", second, outer_hole);
        paper.run("node 1\nzone Normal size={}M\nboot", last);
        paper.ask("descriptors=<number> wasted=<number>", "show memmap");
        if (model != "flat")
            paper.ask("entry <number>", "pfn_to_page {}", pfn);
    }
}

constexpr Text kmap_rule =
    R"(There are four kmap slots, 0 to 3. A slot's count is 1 for having a page, plus 1 for each user, and
with no user it is idle. A page that still has a slot, even an idle one, uses it again. Any other
takes the next slot that has no page, counting on from the last one that got a new page; the
first to be taken is slot 1. Whenever the search comes round to slot 0, idle slots are cleared.)";

// There are never more than four users, so no kmap has to wait.
void set_kmap(Paper& paper, Dice& dice)
{
    paper.run("machine kmap_slots=4\nzone Normal size=4M\nzone HighMem size=4M\nboot");
    paper.run("alloc high order=3 gfp=GFP_HIGHUSER");
    std::vector<Text> users{"a", "b", "c"};
    for (size_t index = 0; index < users.size(); ++index)
        paper.run("kmap {} high index={}", users[index], index);
    paper.run("kunmap {}", dice.draw(users));
    for (const Text name : {"d", "e", "f", "g"}) {
        if (name != "e")
            paper.run("kunmap {}", dice.draw(users));
        paper.ask("slot=<number> count=<number>", "kmap {} high index={}", name,
                  dice.between(0, 5));
        users.push_back(name);
    }
}

} // namespace

constinit const Topic memory_maps_topic{"memory-maps", "Flat, discontiguous and sparse memory maps",
                                        16, memory_maps_rule, set_memory_maps};
constinit const Topic kmap_topic{"kmap", "HighMem and kmap", 17, kmap_rule, set_kmap};

} // namespace smm::tools::quiz
