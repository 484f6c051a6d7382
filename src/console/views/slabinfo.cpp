// SPDX-License-Identifier: GPL-2.0
#include "console/views/views.hpp"
#include "core/slab/classic/classic_cache.hpp"

namespace smm {

// The newest cache comes first. As in Linux, objects that a CPU holds count as
// active though they are free, and only SLAB has tunables.
//
// Linux: cache_show() in mm/slab_common.c.
Result<> print_slabinfo(Machine& machine, Writer& out)
{
    out.write("slabinfo - version: 2.1\n"
              "# name            <active_objs> <num_objs> <objsize> <objperslab> <pagesperslab>"
              " : tunables <limit> <batchcount> <sharedfactor>"
              " : slabdata <active_slabs> <num_slabs> <sharedavail>\n");

    const ListLink& end = machine.slabs().caches().head();
    for (ListLink* link = end.prev; link != &end; link = link->prev) {
        auto& cache = static_cast<SlabCache&>(*link);
        const CacheUsage usage = cache.usage();
        const CacheLayout& layout = cache.layout();
        out.print("{:<17} {:6} {:6} {:6} {:4} {:4}", cache.name(),
                  usage.objects - usage.free_on_nodes, usage.objects, layout.stride,
                  layout.preferred.objects, layout.preferred.order.pages());
        const ClassicCache* classic = ClassicCache::from(&cache);
        const ClassicGeometry arrays = classic != nullptr ? classic->geometry() : ClassicGeometry();
        out.print(" : tunables {:4} {:4} {:4}", arrays.limit, arrays.batch, arrays.shared_batches);
        out.print(" : slabdata {:6} {:6} {:6}\n", usage.slabs - usage.free_slabs, usage.slabs,
                  usage.shared);
        TRY(yield());
    }
    return {};
}

} // namespace smm
