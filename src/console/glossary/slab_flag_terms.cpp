// SPDX-License-Identifier: GPL-2.0
#include "console/glossary/glossary.hpp"

namespace smm {
namespace {

constexpr Term slab_flag_entries[] = {
    {"SLAB_HWCACHE_ALIGN", "",
     "Each object starts on a cache line of 64 bytes. Small objects share a line, but none lies "
     "across two."},
    {"SLAB_RECLAIM_ACCOUNT", "SLAB_TEMPORARY",
     "A shrinker can free the objects. So the slabs come from Reclaimable pageblocks, and "
     "meminfo counts them as SReclaimable."},
    {"SLAB_CACHE_DMA", "", "The slabs come from zone DMA."},
    {"SLAB_CACHE_DMA32", "", "The slabs come from zone DMA32, or from DMA."},
    {"SLAB_ACCOUNT", "",
     "Each object is charged to the control group of whoever allocates it. Here nothing is "
     "charged, and the cache merges only with others that have the flag."},
    {"SLAB_NO_MERGE", "",
     "The cache keeps its slabs to itself, even if another has objects of the same size."},
    {"SLAB_CONSISTENCY_CHECKS", "",
     "Linux checks the slab and its free list at each allocation and free. As with every debug "
     "flag, the cache does without active slabs, and is much slower."},
    {"SLAB_RED_ZONE", "",
     "Each object gets a red zone on both sides, which catches a write just outside it."},
    {"SLAB_POISON", "",
     "Free objects are filled with poison, which catches a write after the free."},
    {"SLAB_STORE_USER", "",
     "Each object remembers who last allocated it and who last freed it, so that a report of "
     "corruption can name them."},
    {"SLAB_PANIC", "",
     "Linux stops the machine if the cache can't be made. Here the flag is accepted, and does "
     "nothing."},
};

} // namespace

constinit const Chapter slab_flag_terms{"Slab flags", slab_flag_entries};

} // namespace smm
