// SPDX-License-Identifier: GPL-2.0
// The buddy allocator as books describe it: one list for each order, and nothing else.
//
// With no migrate types, the kernel's pages land between users' pages. A few of them are
// then enough to spoil every huge page, which is what the types are there to prevent.
#include "core/policy/catalogue.hpp"

namespace smm {
namespace {

class Textbook final : public Policy {
public:
    using Policy::Policy;

    // All memory starts as Movable, so it stays so, and no fallback is ever needed.
    MigrateType type_for(MigrateType) const override { return MigrateType::Movable; }
    bool has_highatomic_reserve() const override { return false; }

    std::optional<Pages> most_per_cpu() const override { return 0; }
    std::optional<ListEnd> end_for(Block, MigrateType) override { return ListEnd::Front; }
};

POLICY(Textbook, "textbook", "a plain buddy allocator, with no migrate types or per-CPU lists");

} // namespace
} // namespace smm
