// SPDX-License-Identifier: GPL-2.0
#include "tools/text/gfp_names.hpp"

namespace smm::tools {
namespace {

constexpr GfpName former_names[] = {
    {"GFP_TEMPORARY", gfp_kernel | GfpFlag::Reclaimable},
    {"__GFP_WAIT", gfp_noio},
    {"__GFP_REPEAT", GfpFlag::RetryMayFail},
    {"__GFP_ATOMIC", {}},
    {"__GFP_COLD", {}},
    {"__GFP_NOTRACK", {}},
    {"__GFP_OTHER_NODE", {}},
    {"__GFP_SKIP_KASAN_POISON", {}},
    {"__GFP_SKIP_KASAN_UNPOISON", {}},
    {"none", {}}, // a trace's empty mask
};

// Old kernels print single flags without their underscores.
bool is_spelling_of(Text name, Text known)
{
    return name == known || (known.starts_with("__") && name == after_first(known, 2));
}

} // namespace

std::optional<Gfp> gfp_named(Text name)
{
    for (const std::span<const GfpName> table :
         {gfp_names(), std::span<const GfpName>(former_names)}) {
        for (const GfpName& known : table) {
            if (is_spelling_of(name, known.name))
                return known.flags;
        }
    }
    return std::nullopt;
}

} // namespace smm::tools
