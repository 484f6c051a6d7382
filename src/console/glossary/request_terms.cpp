// SPDX-License-Identifier: GPL-2.0
#include "console/glossary/glossary.hpp"

namespace smm {
namespace {

constexpr Term request_entries[] = {
    {"request", "allocation",
     "One call of the page allocator. It names an order, gfp flags and a preferred node, and "
     "gets one block or nothing."},
    {"gfp", "gfp-flags gfp-mask",
     "The flags of a request, named after \"get free pages\". They say which zones will do, "
     "whether the pages can be moved later, and what the allocator may do if memory is short: "
     "dip into reserves, sleep, write to disk or kill."},
    {"atomic", "",
     "Said of code that must not sleep, such as an interrupt handler, or code that holds a "
     "spinlock. Its requests can't wait for reclaim, so they get what is free or fail."},
    {"interrupt", "",
     "A signal from a device, which makes a CPU drop what it is doing and run a handler. The "
     "handler has borrowed the CPU, so it must not sleep."},
    {"spinlock", "zone-lock",
     "A lock for which a CPU waits in a loop, without sleeping. Each zone has one for its free "
     "lists, so only one CPU at a time can split or merge there."},
    {"cgroup", "control-group memcg",
     "A control group: a set of processes with a shared limit on their memory. Containers are "
     "made of them. The shadow has none."},
    {"cpuset", "",
     "A part of a machine, some CPUs and some nodes, to which a group of processes is confined. "
     "The shadow has none."},
    {"watermark", "mark",
     "One of three levels with which a zone compares its free pages. At low, kswapd is woken. At "
     "min, a request must reclaim for itself or fail. Above high, kswapd goes back to sleep."},
    {"min", "min-watermark",
     "The lowest watermark. The pages below it are a reserve for requests that can't wait, and "
     "for those that need memory in order to free more. The setting min_free_kbytes decides it."},
    {"low", "low-watermark",
     "The middle watermark. A request that would take every zone below it enters the slow path, "
     "and wakes kswapd."},
    {"high", "high-watermark",
     "The highest watermark, up to which kswapd frees pages. Under `pagesets` in zoneinfo the "
     "word means something else: how many pages a CPU may keep before it drains some."},
    {"boost", "boosted",
     "A passing rise of a zone's watermarks, after a fallback has mixed a pageblock. It makes "
     "kswapd free some more and kcompactd compact, so that the next request need not mix "
     "another."},
    {"allowance", "ALLOC_HARDER",
     "In a watermark sum, how far below the mark a request may go. __GFP_HIGH earns half of min, "
     "and five eighths if the request also can't sleep. Before 6.3, Linux called that extra part "
     "ALLOC_HARDER."},
    {"rounding", "",
     "In a watermark sum, 2^order - 1 pages. They are taken off the free pages, because the last "
     "page of the block must clear the mark too."},
    {"lowmem_reserve", "protection",
     "Pages that a low zone holds back from requests that could have used a higher one, so that "
     "some are left for those with no choice. zoneinfo calls it `protection`. A request fails "
     "for lowmem-reserve when only these are left."},
    {"highatomic", "highatomic-reserve",
     "The migrate type of pageblocks that are kept for atomic requests above order 0, which "
     "can't wait for compaction. The reserve grows when such a request takes the slow path, to "
     "about 1% of the zone. Ordinary requests do not count its pages as free."},
    {"below-watermark", "",
     "A cause of failure: the zone has too few free pages above the level that this request must "
     "leave."},
    {"cma-only", "",
     "A cause of failure: the free pages that would do are in a CMA area, which only movable "
     "requests may borrow."},
    {"fast-path", "",
     "The first attempt of a request: take a block from the first zone that is above its low "
     "watermark. Nearly all requests end here."},
    {"slow-path", "slowpath",
     "What a request does when the fast path finds nothing. It wakes kswapd, tries again down to "
     "min, reclaims, compacts, and at last has a process killed. Its gfp flags say how far it "
     "may go."},
    {"costly", "costly-order",
     "Said of an order above 3. Linux expects the caller to cope without such a block, so it "
     "gives up early, and kills no process for it."},
    {"OOM", "OOM-killer out-of-memory victim",
     "Out of memory: reclaim can free no more, and a request must not fail. The OOM killer then "
     "ends the process with the highest badness, which need not be the one that asked."},
    {"badness", "oom_score",
     "The score by which the OOM killer chooses: a process's pages in memory and in swap, "
     "adjusted by its oom_score_adj. Linux counts its page tables too."},
    {"oom_score_adj", "",
     "A number from -1000 to 1000 for each process. Each point adds a thousandth of all memory "
     "and swap to its badness, and at -1000 it is never killed. Set it with `process`."},
};

} // namespace

constinit const Chapter request_terms{"Requests and reserves", request_entries};

} // namespace smm
