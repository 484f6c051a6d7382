// SPDX-License-Identifier: GPL-2.0
#include "console/glossary/glossary.hpp"

namespace smm {
namespace {

constexpr Term gfp_entries[] = {
    {"GFP_KERNEL", "",
     "The usual flags for the kernel's own data. The caller may sleep, so the allocator may do "
     "all that it can: wake kswapd, reclaim, write to disk, compact and kill."},
    {"GFP_KERNEL_ACCOUNT", "",
     "GFP_KERNEL, with the memory charged to the caller's control group. It is for what a "
     "process can make the kernel allocate."},
    {"GFP_ATOMIC", "",
     "For a caller that can't sleep and badly needs the memory, such as an interrupt handler. It "
     "wakes kswapd and may use five eighths of the reserve below min, but never reclaims for "
     "itself."},
    {"GFP_NOWAIT", "",
     "For a caller that can't sleep, and can cope with failure. It wakes kswapd, stops at min, "
     "and fails without a report."},
    {"GFP_NOFS", "",
     "GFP_KERNEL for code inside a file system, which may hold locks that reclaim would need. "
     "Reclaim may swap, but not call into a file system, and no process is killed."},
    {"GFP_NOIO", "",
     "GFP_KERNEL for code that is itself doing disk I/O. Reclaim may only drop what needs no "
     "writing, and there is no compaction and no kill."},
    {"GFP_USER", "",
     "For memory that a process uses, and that the kernel or a device must also reach directly. "
     "It is GFP_KERNEL, kept to the nodes of the process's cpuset."},
    {"GFP_HIGHUSER", "",
     "GFP_USER for pages that the kernel need not reach directly, so they may be in HighMem. "
     "They can't be moved."},
    {"GFP_HIGHUSER_MOVABLE", "",
     "The usual flags for anonymous memory and page cache. The pages can be moved, so they may "
     "come from any zone, and from a CMA area."},
    {"GFP_TRANSHUGE", "",
     "For a transparent huge page that is worth waiting for. The caller may reclaim and compact, "
     "but wakes no kswapd, uses no reserve, and fails without a report."},
    {"GFP_TRANSHUGE_LIGHT", "",
     "For a transparent huge page, if one is free right now. Nothing is reclaimed or compacted, "
     "since small pages will do too."},
    {"__GFP_DMA", "GFP_DMA", "Only zone DMA will do, because an old device must reach the memory."},
    {"__GFP_DMA32", "GFP_DMA32",
     "Only zone DMA32 or DMA will do, because a device with 32-bit addresses must reach the "
     "memory."},
    {"__GFP_HIGHMEM", "",
     "The pages may come from HighMem, because the caller does not need them in the direct map. "
     "It has nothing to do with __GFP_HIGH."},
    {"__GFP_MOVABLE", "",
     "The pages can be moved later, so they come from Movable pageblocks, and may borrow a CMA "
     "area. Together with __GFP_HIGHMEM it opens the Movable zone."},
    {"__GFP_RECLAIMABLE", "",
     "A shrinker can free the pages later, so they come from Reclaimable pageblocks."},
    {"__GFP_HIGH", "",
     "The request is urgent, and may use half of the reserve below min; five eighths if it also "
     "can't sleep."},
    {"__GFP_MEMALLOC", "",
     "The request ignores the watermarks, and may take the very last page. It is only for code "
     "that will soon free more than it takes."},
    {"__GFP_NOMEMALLOC", "",
     "The request must not use the last reserves, even if its caller is reclaiming or has been "
     "killed. It overrules __GFP_MEMALLOC."},
    {"__GFP_DIRECT_RECLAIM", "",
     "The caller can sleep, so it may reclaim and compact for itself. Without this flag a "
     "request never waits."},
    {"__GFP_KSWAPD_RECLAIM", "",
     "The request wakes kswapd if it finds the zones at their low watermark. It does not wait "
     "for it."},
    {"__GFP_RECLAIM", "", "Both kinds of reclaim are allowed: the caller's own, and kswapd's."},
    {"__GFP_IO", "",
     "The caller's reclaim may start disk I/O, such as writing to swap. A request also needs it "
     "to compact."},
    {"__GFP_FS", "",
     "The caller's reclaim may call into file systems, as most shrinkers do. A request also "
     "needs it to have a process killed."},
    {"__GFP_NORETRY", "",
     "The request gives up after one round of reclaim and compaction at most, and kills nothing. "
     "It is for a caller that has a cheap alternative."},
    {"__GFP_RETRY_MAYFAIL", "",
     "The request goes on reclaiming and compacting while that makes progress, even for a costly "
     "order. Then it fails, and kills nothing."},
    {"__GFP_NOFAIL", "",
     "The request never fails: it tries for ever, so its caller must be able to sleep. Linux "
     "supports it up to order 1. Here, a command that would wait for ever says so."},
    {"__GFP_NOWARN", "", "If the request fails, no report is written to the log."},
    {"__GFP_ZERO", "", "The memory is filled with zeros before it is handed out."},
    {"__GFP_COMP", "",
     "The block is made a compound page, with one reference count that each of its pages leads "
     "to."},
    {"__GFP_THISNODE", "",
     "Only the preferred node will do. The request fails sooner than use another, and kills "
     "nothing."},
    {"__GFP_HARDWALL", "",
     "The request keeps strictly to the nodes of the caller's cpuset. The shadow has no cpusets."},
    {"__GFP_ACCOUNT", "",
     "The memory is charged to the caller's control group, and counts towards that group's "
     "limit. The shadow has no control groups."},
    {"__GFP_WRITE", "",
     "The caller is about to dirty this page of cache, so Linux prefers a node that does not "
     "have too many dirty pages yet. It changes nothing here."},
    {"__GFP_ZEROTAGS", "",
     "On a CPU that tags memory to catch stray pointers, the tags are cleared when the memory is "
     "zeroed. It changes nothing here."},
    {"__GFP_SKIP_ZERO", "",
     "The memory is not zeroed, even in a kernel that zeroes all that it hands out, because the "
     "caller sees to that. It exists for KASAN with hardware tags, and changes nothing here."},
    {"__GFP_SKIP_KASAN", "",
     "KASAN, the kernel's detector of bad accesses, does not give these pages hardware tags. It "
     "changes nothing here."},
    {"__GFP_NOLOCKDEP", "",
     "Lockdep, the kernel's detector of deadlocks, does not check this request's reclaim. It "
     "changes nothing here."},
    {"__GFP_NO_OBJ_EXT", "",
     "The object gets no extra record for accounting or profiling. The slab allocator uses it "
     "for those records themselves. It changes nothing here."},
    {"__GFP_ATOMIC", "",
     "A flag of kernels before 6.3, which you may meet in their logs. It said that the caller "
     "can't sleep, and earned some more of the reserve. Today the lack of __GFP_DIRECT_RECLAIM "
     "says so."},
};

} // namespace

constinit const Chapter gfp_terms{"gfp flags", gfp_entries};

} // namespace smm
