// SPDX-License-Identifier: GPL-2.0
// What explain answers to other people's logs, where they lie beside the checkout.
#include "explain_answer_support.hpp"

namespace smm::test {
namespace {

class PublicReports : public testing::Test {
protected:
    void SetUp() override
    {
        if (!has_public_reports())
            GTEST_SKIP() << "there is no " << public_reports;
    }

    static std::string log(Text name)
    {
        return contents_of(formatted("{}{}.log", Text(public_reports), name));
    }

    // The first entry, whose summary must have all of `words`.
    static Json saying(Text name, std::initializer_list<Text> words)
    {
        Json entry = json_of(log(name)).at(0);
        for (const Text each : words)
            EXPECT_TRUE(contains(entry["summary"].get<std::string>(), each));
        return entry;
    }

    static std::string causes(const Json& entry)
    {
        std::string text;
        for (const Json& zone : entry["zones"])
            text += zone["zone"].get<std::string>() + " " + zone["cause"].get<std::string>() + "; ";
        return text;
    }
};

TEST_F(PublicReports, Kills)
{
    const Json slab =
        saying("50-arm64-5.4-kmemleak-slab-oom", {"kmemleak_object", "1.3 GiB was free in Movable",
                                                  "Nothing could be killed", "panicked"});
    EXPECT_EQ(kib_in(slab, "slab-unreclaimable"), 3'182'872);
    EXPECT_EQ(slab["memory"]["holders"][0]["largest"][0]["kib"], 2'449'340);
    EXPECT_NEAR(slab["min_free_kbytes"].get<double>(), 8703, 8);

    const Json pod = saying("54-x86-5.15-k8s-cgroup-oom", {"pod 5931aa75-4603", "stress-ng-vm"});
    EXPECT_EQ(pod["cgroup"]["limit_kib"], 102'400);
    EXPECT_EQ(kib_in(pod, "anon"), 96'428);
    EXPECT_TRUE(json_of(log("54-x86-5.15-k8s-cgroup-oom")).at(1)["constraint"].is_null());

    const Json cpuset = saying("58-x86-4.19-cpuset-hugepages-oom",
                               {"cpuset mm_cpuset", "node 1", "15.7 GiB was free in all",
                                "unused huge pages hold 720 GiB"});
    EXPECT_EQ(cpuset["kind"], "oom-kill");
    EXPECT_EQ(causes(cpuset), "Normal below-watermark; ");

    const Json plain = saying("66-x86-3.10-rhel7-2node-swap-full-oom",
                              {"30.2 GiB", "19.7 GiB of it in mysqld", "swap is full"});
    EXPECT_EQ(plain["constraint"], "none");
    for (const Json& zone : plain["zones"])
        EXPECT_EQ(zone["settled"], true);
    EXPECT_EQ(plain.dump().find("cpuset"), Text::npos);
}

TEST_F(PublicReports, OtherFailures)
{
    const Json huge = saying("51-x86-6.3-vmalloc-error-order9", {"vmalloc", "order 9"});
    EXPECT_EQ(causes(huge), "Normal highatomic-reserve; DMA32 fragmented; DMA lowmem-reserve; ");
    EXPECT_EQ(huge["advice"].dump().find("vmalloc"), Text::npos);
    EXPECT_EQ(json_of(log("51-x86-6.3-vmalloc-error-order9") + guest_log("oom-kill")).size(), 2U);

    saying("53-arm32-cma-alloc-ebusy", {"Memory is not short", "33161", "isolated (I)"});
    EXPECT_EQ(causes(saying("56-ppc32-2.6.30-slub-qp", {"slab holds 209 MiB", "kmalloc-8192"})),
              "DMA fragmented; ");
    saying("67-5.2-slub-only-memcg", {"tw_sock_TCPv6", "cgroup helper-logs"});
    EXPECT_EQ(saying("constructed/stall", {"12 seconds"})["mode"], "0x140cca");
    EXPECT_EQ(saying("constructed/vmemmap", {"page descriptors"})["order"], 9);
}

} // namespace
} // namespace smm::test
