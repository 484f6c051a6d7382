// SPDX-License-Identifier: GPL-2.0
#include "console/glossary/glossary.hpp"

namespace smm {
namespace {

constexpr Term machine_entries[] = {
    {"shadow", "",
     "This project's copy of Linux's allocators. It manages a region of memory of its own, so "
     "nothing that you do to it disturbs the real kernel's."},
    {"scenario", "",
     "A file of commands, one a line, which gives the same replies on every run. Each lesson is "
     "one."},
    {"expectation", "",
     "The words after `=>` on a line of a scenario. The scenario stops unless they stand next to "
     "each other in the reply."},
    {"description", "",
     "The lines from `machine` to `boot`, which say what nodes and zones a machine has. Nothing "
     "changes until `boot`."},
    {"node", "NUMA pglist_data pg_data_t struct-node",
     "A bank of memory, with the CPUs that are nearest to it. A machine with several is called "
     "NUMA, for non-uniform memory access: any CPU can use any node, but its own is faster. Each "
     "node has its own zones, LRU and kswapd, which Linux keeps in `struct pglist_data`."},
    {"distance", "",
     "How slow one node's memory is for another node's CPUs, where 10 stands for their own. A "
     "request turns to nearer nodes first."},
    {"nodemask", "",
     "The set of nodes that a request may use, which `nodes=` gives. It is all of them by "
     "default."},
    {"zone", "struct-zone",
     "A part of a node's memory that a certain kind of user can reach: DMA, DMA32, Normal, "
     "HighMem or Movable, from the lowest addresses up. Each is a buddy allocator of its own, "
     "with its own lock, free lists and watermarks."},
    {"zonelist", "node_zonelists",
     "The order in which a node's requests try the zones: its own from the highest down, and "
     "then those of the other nodes, the nearest first. A request skips the zones above the "
     "highest that its flags allow."},
    {"DMA", "ZONE_DMA",
     "Direct memory access: a device reads or writes memory by itself. Zone DMA is for old "
     "devices that can reach only the first 16 MiB."},
    {"DMA32", "ZONE_DMA32", "The zone below 4 GiB, for devices whose addresses have 32 bits."},
    {"Normal", "ZONE_NORMAL",
     "The zone for the kernel's own data. All of it is in the direct map. On a 64-bit machine it "
     "is the memory above 4 GiB."},
    {"HighMem", "ZONE_HIGHMEM high-memory",
     "The zone of a 32-bit machine that does not fit in the direct map: on x86, all above about "
     "896 MiB. Processes use it like any other memory, but the kernel must kmap a page of it "
     "before touching it. A 64-bit machine has none."},
    {"ZONE_MOVABLE", "Movable-zone",
     "A zone that takes only pages that can be moved, so that it can always be emptied, to be "
     "unplugged or to make huge pages. It is not the same as the migrate type Movable, which "
     "pageblocks of any zone can have."},
    {"KiB", "MiB GiB kB",
     "1024 bytes. A MiB is 1024 KiB, or 256 pages, and a GiB is 1024 MiB. Linux's views write "
     "kB, and mean KiB."},
    {"lowmem", "low-memory",
     "The memory that is always in the direct map: zone Normal and those below it."},
    {"hole", "",
     "A range of pfns with no memory behind it, often because devices use those addresses."},
    {"spanned", "", "The number of pfns from a zone's first to its last, with the holes."},
    {"present", "",
     "The number of pages that really exist in a zone: those that it spans, less the holes."},
    {"managed", "",
     "The number of a zone's pages that the buddy allocator has been given: those present, less "
     "the reserved ones."},
    {"reserved", "",
     "Memory that exists but is never handed out, such as the firmware's, or the kernel's own "
     "code."},
    {"memmap", "memory-map mem_map memory-model pfn_to_page",
     "The page descriptors of all memory, and the way in which a pfn finds its own. Linux has "
     "had three such memory models: flat, discontiguous and sparse."},
    {"flat", "FLATMEM",
     "The memory model with one array of descriptors, which the pfn indexes. Nothing is faster, "
     "but the pfns of a hole have descriptors too, which are wasted."},
    {"discontiguous", "DISCONTIGMEM discontig",
     "The memory model with an array of descriptors for each node. A pfn first finds its node, "
     "and then its place in that node's array. Holes between nodes cost nothing, but those "
     "inside one still do. Linux dropped it in 5.14."},
    {"sparse", "SPARSEMEM mem_section",
     "The memory model that cuts the pfns into sections, and has descriptors only for those with "
     "memory. A pfn's upper bits pick the section from a table, and the lower ones the "
     "descriptor. Sections can come and go, which hotplug needs."},
    {"vmemmap", "",
     "A form of the sparse model, which x86-64 uses. The descriptors of all sections are mapped "
     "into one virtual array, with gaps for the holes, so a pfn is again a plain index."},
    {"section", "",
     "The unit of the sparse memory map, and the least that can be plugged in or out: 128 MiB on "
     "x86-64."},
    {"hotplug", "online offline unplugged",
     "Adding memory to a running machine, or taking it away. Before a section goes offline, "
     "every page in use must be moved out of it, so one page that can't move keeps it online."},
};

} // namespace

constinit const Chapter machine_terms{"Nodes, zones and the memory map", machine_entries};

} // namespace smm
