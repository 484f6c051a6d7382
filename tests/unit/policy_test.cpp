// SPDX-License-Identifier: GPL-2.0
#include "console/policies.hpp"
#include "support.hpp"
#include "tools/score/workloads.hpp"

namespace smm::test {
namespace {

// Describes a machine with `description`, and boots it under `Rules`.
template <typename Rules>
void boot_under(Shadow& shadow, Text description)
{
    static constexpr PolicyKind kind{"mine", "", make_policy<Rules>};
    ASSERT_EQ(shadow.run(description).complaint, "");
    shadow.console().draft()->set_policy(kind);
    ASSERT_EQ(shadow.run("boot").complaint, "");
}

struct NoOpinion final : Policy {
    using Policy::Policy;
};

TEST(Policies, OneThatOverridesNothingMatchesLinux)
{
    for (const char* name : {"fallback.smm.gz", "reserves.smm.gz"}) {
        const std::string text = contents_of(std::string("tests/recordings/") + name);
        const size_t boot = text.find("\nboot\n");
        Shadow shadow;
        boot_under<NoOpinion>(shadow, first_of(text, boot));
        EXPECT_EQ(shadow.run(after_first(text, boot + 6)).complaint, "") << name;
        EXPECT_EQ(shadow.ask("check"), "ok\n");
    }
}

// The request gets what Linux would give it, and `check` names the foul.
template <typename Rules>
void expect_foul(Text foul)
{
    Shadow shadow;
    boot_under<Rules>(shadow, "machine\n zone Normal size=16M");
    EXPECT_EQ(shadow
                  .run("alloc a order=4 gfp=__GFP_MOVABLE => pfn=0\n"
                       "alloc b order=5 gfp=__GFP_MOVABLE => pfn=32\n"
                       "alloc c order=4 => pfn=1024")
                  .complaint,
              "");
    EXPECT_TRUE(contains(shadow.ask("check"), foul));
}

TEST(Policies, AWrongChoiceIsReportedAndNotFollowed)
{
    struct Wild final : Policy {
        using Policy::Policy;
        std::optional<Block> choose(Order order, MigrateType) override
        {
            return Block{nullptr, order};
        }
    };
    struct Half final : Policy {
        using Policy::Policy;
        std::optional<Loan> borrow(Order, MigrateType) override
        {
            return Loan{zone.first({10}, MigrateType::Movable).upper_half()};
        }
    };
    struct Small final : Policy {
        using Policy::Policy;
        std::optional<Block> choose(Order, MigrateType type) override
        {
            return zone.orders(type).has({4}) ? std::optional(zone.first({4}, type)) : std::nullopt;
        }
    };
    struct Foreign final : Policy {
        using Policy::Policy;
        std::optional<Block> choose(Order, MigrateType type) override
        {
            return type == MigrateType::Unmovable
                       ? std::optional(zone.first({10}, MigrateType::Movable))
                       : std::nullopt;
        }
    };
    struct Isolating final : Policy {
        using Policy::Policy;
        MigrateType type_for(MigrateType) const override { return MigrateType::Isolate; }
    };
    expect_foul<Wild>("policy mine chose something that is not a whole free block");
    expect_foul<Half>("policy mine chose something that is not a whole free block");
    expect_foul<Small>("policy mine chose a block that is too small");
    expect_foul<Foreign>("policy mine chose a block of another migrate type");
    expect_foul<Isolating>("policy mine gave a request a type that has no per-CPU list");
}

template <bool Claims>
struct Modest final : Policy {
    using Policy::Policy;
    std::optional<Loan> borrow(Order order, MigrateType) override
    {
        const OrderSet fitting = zone.orders(MigrateType::Movable).from(order);
        return Loan{zone.first(fitting.smallest(), MigrateType::Movable), Claims};
    }
};

TEST(Policies, ALoanIsTakenAsThePolicySays)
{
    constexpr Text requests = "alloc a order=4 gfp=__GFP_MOVABLE\n alloc b order=4 => pfn=16\n"
                              "check => ok\n where b";
    Shadow shadow;
    boot_under<Modest<true>>(shadow, "machine\n zone Normal size=16M");
    EXPECT_TRUE(contains(shadow.ask(requests), "pageblock=Unmovable"));
    boot_under<Modest<false>>(shadow, "machine\n zone Normal size=16M");
    EXPECT_TRUE(contains(shadow.ask(requests), "pageblock=Movable"));
}

TEST(Score, TheCensusCountsWhatPackingWouldGain)
{
    Shadow shadow("machine\n zone Normal size=8M\n boot\n"
                  "fill all order=4 count=96\n thin all\n drain");
    const tools::Census census = tools::Census::of(shadow.pages());
    EXPECT_EQ(census.empty, 1);
    EXPECT_EQ(census.possible, 2);
    EXPECT_EQ(census.copies, 256);
    EXPECT_EQ(census.mixed, 0);
    EXPECT_EQ(census.fragmentation_percent(), 50);
}

} // namespace
} // namespace smm::test
