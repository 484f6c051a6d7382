// SPDX-License-Identifier: GPL-2.0
// The idea of vm.defrag_mode, which Linux has had since 6.15.
//
// Mixing a pageblock is quick, and the harm may last until the next boot. So a request
// whose type has no block takes only an empty pageblock. If there is none, reclaim and
// compaction try to make one, and mixing is the last resort: see SlowPath::avoid_mixing().
#include "core/policy/catalogue.hpp"

namespace smm {
namespace {

class Defrag final : public Policy {
public:
    using Policy::Policy;

    bool mixes_last(Gfp) const override { return true; }
};

POLICY(Defrag, "defrag", "reclaim and compact sooner than mix a pageblock");

} // namespace
} // namespace smm
