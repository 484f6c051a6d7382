// SPDX-License-Identifier: GPL-2.0
#include "console/glossary/glossary.hpp"

namespace smm {
namespace {

constexpr Term compaction_entries[] = {
    {"fragmentation", "fragmented external-fragmentation",
     "Free memory that lies in pieces. A request fails as `fragmented` when enough pages are "
     "free, but no block is large enough."},
    {"internal-fragmentation", "",
     "Memory that is wasted inside what was handed out, because the size was rounded up. Five "
     "pages take a block of 8, and 100 bytes an object of 128."},
    {"pageblock", "pageblock_order",
     "An aligned run of pages that has one migrate type. It is as large as a huge page: 512 "
     "pages, or order 9, unless `machine` says otherwise."},
    {"migrate-type", "migratetype mobility",
     "What a pageblock is meant for. Requests are Unmovable, Movable or Reclaimable, and each "
     "kind has its own free lists. Keeping them apart stops one page that can't move from "
     "spoiling every large block. HighAtomic, CMA and Isolate mark pageblocks that are set "
     "aside."},
    {"Unmovable", "",
     "The migrate type of the kernel's own data. Pointers to it may be anywhere, so it must stay "
     "where it is."},
    {"Movable", "",
     "The migrate type of anonymous memory and page cache. They are reached only through tables "
     "that the kernel can update, so they can be copied elsewhere. For the zone of this name, "
     "see ZONE_MOVABLE."},
    {"Reclaimable", "",
     "The migrate type of slabs that can't be moved, but that a shrinker can empty."},
    {"Isolate", "isolation isolated",
     "The migrate type of a pageblock that is being emptied, for CMA or hotplug. Nobody may "
     "allocate its free pages. A single page is called isolated when it has been taken off the "
     "LRU, to be moved or evicted."},
    {"fallback", "",
     "What a request does when its own migrate type has no block: it turns to the free lists of "
     "another. It claims a whole pageblock if it can, and otherwise steals one block. Turning to "
     "the next zone of the zonelist is called falling back too."},
    {"claim", "",
     "A fallback that changes the migrate type of a whole pageblock, so that later requests of "
     "that type land there too. At least half of the pageblock must be free, or in use by pages "
     "like the request's."},
    {"steal", "mixed",
     "A fallback that takes one block, and leaves the pageblock its type. The pageblock is then "
     "mixed, and may never come wholly free again."},
    {"migration", "migrate",
     "Moving a page: its data is copied to another page, everything that pointed to it is "
     "updated, and it is freed. Its owner can't tell."},
    {"compaction", "",
     "Making large free blocks, by moving pages from the low end of a zone into free pages at "
     "the high end. It frees no memory, and only gathers what is free already."},
    {"scanner", "migrate-scanner free-scanner source target",
     "Compaction has two. One walks up the zone and finds sources, which are pages that can "
     "move. The other walks down and finds targets, which are free pages to move them to. It is "
     "over when they meet."},
    {"kcompactd", "",
     "The kernel thread, one for each node, that compacts in the background. kswapd wakes it "
     "when enough is free but a large block is still missing."},
    {"proactive-compaction", "proactive",
     "Compaction that kcompactd does before anybody asks, when too much of the free memory is in "
     "blocks smaller than a huge page."},
    {"skip-hint", "",
     "A bit for each pageblock, which says that compaction has tried it lately and need not scan "
     "it again."},
    {"deferral", "deferred",
     "After compaction has failed in a zone, the next attempts there are skipped: more of them "
     "after each failure, up to 63."},
    {"capture", "",
     "A request that compacts for itself is handed its block the moment that the block forms, so "
     "that nobody else can take it."},
    {"pin", "pinned",
     "A page is pinned while a device uses its physical address. It can be neither moved nor "
     "reclaimed."},
    {"CMA", "contiguous-memory-allocator",
     "The contiguous memory allocator. It keeps an area for devices that need a large buffer in "
     "one piece, and lends it to movable pages meanwhile. When a device asks, as `contig` does, "
     "they are moved out."},
    {"policy", "placement-policy textbook defrag packed",
     "A way of choosing which free block serves a request, where a freed one goes, and what a "
     "fallback takes. `machine policy=NAME` picks one, and `shadowmm score` compares them. This is "
     "not Linux's NUMA memory policy."},
};

} // namespace

constinit const Chapter compaction_terms{"Fragmentation and compaction", compaction_entries};

} // namespace smm
