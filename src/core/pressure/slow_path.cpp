// SPDX-License-Identifier: GPL-2.0
#include "core/pressure/slow_path.hpp"

namespace smm {

Page* SlowPath::alloc_slow(const Request& request)
{
    if (pages_.zones_for(request).empty())
        return nullptr;
    if (Page* page = pages_.try_zones(request, Terms::at_min(request.order, request.gfp)))
        return page;

    // A request that the system depends on is not held to its nodemask.
    const Terms terms = Terms::easiest(request.order, request.gfp);
    const bool atomic = request.gfp.has(GfpFlag::High) && !request.gfp.has(GfpFlag::DirectReclaim);
    Request widened = request;
    if (atomic || terms.flags.has(AllocFlag::NoWatermarks))
        widened.nodes = NodeMask::all();
    return pages_.try_zones(widened, terms);
}

} // namespace smm
