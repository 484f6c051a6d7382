// SPDX-License-Identifier: GPL-2.0
// What explain answers: who had the memory, and what to do.
#include "explain_support.hpp"
#include "tools/explain/answer/cgroup_path.hpp"
#include "tools/explain/answer/victim.hpp"
#include "tools/text/json.hpp"

namespace smm::test {
namespace {

using tools::Json;
using tools::Use;

Findings findings_of(Text log)
{
    return Findings(reports_in(log).at(0));
}

std::string diagnosis_of(Text log)
{
    return answer_to(findings_of(log)).diagnosis;
}

Json json_of(Text log)
{
    return Json::parse(explained(log, {Options::Format::Json}));
}

i64 kib_in(const Json& entry, Text kind)
{
    for (const Json& holder : entry["memory"]["holders"]) {
        if (holder["kind"] == kind)
            return holder["kib"];
    }
    return 0;
}

// Made up: 100,000 pages, with min at 1000 and high at 1500. `counters` come first, so they win.
std::string kill_with(Text counters, Text zone = "free:3000kB", Text rest = "")
{
    return formatted(
        "a invoked oom-killer: gfp_mask=0xcc0(GFP_KERNEL), order=0, oom_score_adj=0\n"
        "CPU: 0 Not tainted 5.10.0 #1\nMem-Info:\n{}\nactive_anon:0 inactive_anon:0 active_file:0 "
        "inactive_file:0 unevictable:0 slab_reclaimable:0 slab_unreclaimable:0 shmem:0 free:750\n"
        "Node 0 Normal {} min:4000kB low:5000kB high:6000kB managed:400000kB\n"
        "lowmem_reserve[]: 0 0\nNode 0 Normal: 750*4kB (M) = 3000kB\n{}\n"
        "100000 pages RAM\n0 pages reserved\n",
        counters, zone, rest);
}

std::string task_row(i64 pid, i64 pages, i64 adj, Text name)
{
    return formatted("[{:7}]     0 {} {} {} 4096 0 {} {}\n", pid, pid, pages, pages, adj, name);
}

const std::string task_heading =
    "[  pid  ]   uid  tgid total_vm      rss pgtables_bytes swapents oom_score_adj name\n";

TEST(Answer, NamesTheCulpritOfEachOfTheGuestsReports)
{
    for (const auto& [name, words] : std::initializer_list<std::pair<Text, Text>>{
             {"oom-kill", "of it in dd, and there is no swap"},
             {"many-processes", "of it in 50 busybox-worker processes"},
             {"tmpfs", "Memory ran out: shmem and tmpfs hold 305 MiB of 339 MiB (90%)"},
             {"slab-leak",
              "unreclaimable slab holds 309 MiB of 339 MiB (91%), 283 MiB of it in leaky_record"},
             {"page-leak", "is in no counter"},
             {"huge-pages", "unused huge pages hold 280 MiB"},
             {"cgroup-oom", "The cgroup /small reached its limit of 8 MiB"},
             {"cgroup-v1", "The cgroup /capped reached its limit of 8 MiB"},
             {"cpuset", "The cpuset pinned tied busybox-job to node 1"},
             {"vmalloc-too-large", "provoke_init asked vmalloc for 678 MiB"},
             {"vmalloc-no-pages", "the vmalloc of provoke_init had taken 299 MiB"},
             {"cma", "too full or too small for 1536 pages: only 480 of its 2048 pages are free"},
             {"highatomic-reserve",
              "the only block of 64 KiB (order 4) is kept for atomic requests"}}) {
        const std::string log = guest_log(name);
        EXPECT_TRUE(contains(diagnosis_of(log), words)) << name;
        for (const Text newline : {"\r\n", "\nJan  1 00:00:00 host kernel: ", "\n> "})
            EXPECT_EQ(diagnosis_of(replaced(log, "\n", newline)), diagnosis_of(log)) << name;

        const Json memory = json_of(log)[0]["memory"];
        if (memory.is_null())
            continue;
        i64 sum = memory["free_kib"];
        for (const Json& holder : memory["holders"])
            sum += holder["kib"].get<i64>();
        EXPECT_EQ(sum, memory["total_kib"]) << name;
    }
}

TEST(Answer, CountsEachPageOnce)
{
    // 5000 unevictable pages: 1000 of files, and the rest anonymous or shmem.
    const Json entry = json_of(kill_with(
        "active_anon:50000 inactive_anon:10000 active_file:300 inactive_file:200 unevictable:5000 "
        "slab_reclaimable:100 slab_unreclaimable:200 shmem:20000 pagetables:30 sec_pagetables:10 "
        "free_pcp:7",
        "free:3000kB kernel_stack:64kB zspages:400kB",
        "Node 0 hugepages_total=10 hugepages_free=4 hugepages_surp=0 hugepages_size=2048kB\n"
        "21600 total pagecache pages\n100 pages in swap cache\nFree swap  = 8kB\nTotal swap = "
        "4096kB"))[0];
    for (const auto& [kind, kib] :
         std::initializer_list<std::pair<Text, i64>>{{"anon", 176000},
                                                     {"shmem", 80000},
                                                     {"page-cache", 2000},
                                                     {"locked", 4000},
                                                     {"slab-reclaimable", 400},
                                                     {"slab-unreclaimable", 800},
                                                     {"page-tables", 160},
                                                     {"kernel-stacks", 64},
                                                     {"compressed-swap", 400},
                                                     {"hugetlb", 20480},
                                                     {"per-cpu-lists", 28},
                                                     {"unaccounted", 112668}})
        EXPECT_EQ(kib_in(entry, kind), kib) << kind;
    EXPECT_EQ(entry["swap"], Json::parse(R"({"total_kib": 4096, "free_kib": 8})"));
    EXPECT_TRUE(contains(entry["summary"].get<std::string>(), "swap is full"));
}

TEST(Answer, LeavesNullWhatTheLogLacks)
{
    const Json entry = json_of("a invoked oom-killer: gfp_mask=0xcc0(GFP_KERNEL), order=0\n")[0];
    for (const char* key : {"memory", "swap", "cgroup", "constraint", "min_free_kbytes"})
        EXPECT_TRUE(entry.at(key).is_null()) << key;
    EXPECT_TRUE(contains(entry["summary"].get<std::string>(), "whether the machine or a cgroup"));
}

TEST(Answer, DoesTheSumAgainstHighBeforeAKill)
{
    const Json zone = json_of(kill_with("active_anon:90000", "free:5000kB"))[0]["zones"][0];
    EXPECT_EQ(zone["cause"], "below-watermark");
    EXPECT_EQ(zone["settled"], true);
    EXPECT_EQ(zone["sum"], "free 1250 <= high 1500");
    EXPECT_EQ(json_of(kill_with("active_anon:90000", "free:6004kB"))[0]["zones"][0]["cause"],
              "would-succeed");
}

TEST(Answer, FindsTheBoostThatAKernelHidesInMin)
{
    const std::string boosted =
        replaced(kill_with("active_anon:90000"), "min:4000kB low:5000kB high:6000kB",
                 "min:8096kB low:9096kB high:10096kB");
    EXPECT_EQ(findings_of(boosted).situation.zones.at(0).boost, 1024);
    EXPECT_EQ(json_of(boosted)[0]["min_free_kbytes"], 4000);
    EXPECT_EQ(findings_of(kill_with("")).situation.zones.at(0).boost, 0);
}

TEST(Answer, SaysWhyThisVictim)
{
    const auto why = [](const std::string& rows, Text last_lines) {
        return explained(kill_with("active_anon:90000") + task_heading + rows +
                         std::string(last_lines));
    };
    const std::string small = task_row(2, 100, 0, "web content");
    constexpr Text killed = "Out of memory: Killed process 2 (web content) total-vm:400kB\n";
    EXPECT_TRUE(contains(why(small, killed), "Linux chose web content as the largest task"));
    const std::string beside_shielded = why(task_row(1, 80000, -1000, "db") + small, killed);
    EXPECT_TRUE(contains(beside_shielded, "over the larger db"));
    EXPECT_TRUE(contains(beside_shielded, "Shielded by oom_score_adj: db (313 MiB, at -1000)."));
    EXPECT_TRUE(contains(why(small, "Out of memory: Kill process 1 (db) score 9 or sacrifice "
                                    "child\nKilled process 2 (web content)\n"),
                         "killed its child web content"));
    EXPECT_TRUE(contains(
        why(small,
            "Kernel panic - not syncing: Out of memory: system-wide panic_on_oom is enabled\n"),
        "vm.panic_on_oom"));
}

TEST(Answer, DoesNotTakeSharedMemoryForEachTasksOwn)
{
    std::string log =
        kill_with("active_anon:95000 shmem:30000") + task_heading + task_row(1, 60000, 0, "java");
    for (i64 pid = 2; pid < 52; ++pid)
        log += task_row(pid, 20000, 0, "postgres");
    EXPECT_EQ(findings_of(log).account->find(Use::Anon)->parts.at(0).name, "java");
}

TEST(Answer, SumsUpATableOfAnyLength)
{
    std::string log = kill_with("active_anon:90000") + task_heading;
    for (i64 pid = 1; pid <= 30'000; ++pid)
        log += task_row(pid, pid % 2 == 0 ? 5 : 1, 0,
                        pid % 2 == 0 ? "worker" : formatted("job{}", pid));
    const Findings findings = findings_of(log);
    EXPECT_EQ(findings.report.tasks.rows, 30'000);
    EXPECT_TRUE(contains(answer_to(findings).diagnosis, "15000 worker processes"));
}

TEST(Answer, ReadsAnOldCgroupOfVersionOne)
{
    const std::string id(64, 'a');
    const std::string stats =
        "cache:3000KB rss:1000KB rss_huge:0KB inactive_anon:2500KB active_anon:1000KB\n";
    const Json entry =
        json_of("a invoked oom-killer: gfp_mask=0xd0, order=0\nTask in /docker/" + id +
                "/x killed as a result of limit of /docker/" + id +
                "\nmemory: usage 8100kB, limit 16000kB, failcnt 0\n"
                "memory+swap: usage 20480kB, limit 20480kB, failcnt 9\nkmem: usage 100kB, limit "
                "9007199254740988kB, failcnt 0\n"
                "Memory cgroup stats for /docker/" +
                id + ": " + stats + "Memory cgroup stats for /docker/" + id + "/x: " + stats)[0];
    EXPECT_EQ(entry["cgroup"]["path"], "/docker/" + id);
    EXPECT_EQ(entry["cgroup"]["container"], id);
    EXPECT_EQ(kib_in(entry, "shmem"), 5000);
    EXPECT_EQ(kib_in(entry, "anon"), 2000);
    EXPECT_TRUE(contains(
        entry["summary"].get<std::string>(),
        "container aaaaaaaaaaaa reached its limit of 20 MiB on memory and swap together: shmem"));
    EXPECT_EQ(
        CgroupOwner::of("/kubepods/burstable/pod01234567-89ab-cdef-0123-456789abcdef/" + id).pod,
        "01234567-89ab-cdef-0123-456789abcdef");
    EXPECT_EQ(CgroupOwner::of("/system.slice/podman.service").unit, "podman.service");
    EXPECT_EQ(CgroupOwner::of("/system.slice/podman.service").pod, "");
}

TEST(Answer, NamesAConstraintOnlyWhereTheLogShowsOne)
{
    const std::string other_node =
        "Node 1 hugepages_total=0 hugepages_free=0 hugepages_surp=0 hugepages_size=2048kB";
    const auto of = [&](Text header_end) {
        return json_of(replaced(kill_with("active_anon:90000", "free:3000kB", other_node),
                                ", order=0, oom_score_adj=0\n", header_end))[0]["constraint"];
    };
    EXPECT_EQ(of(", order=0\na cpuset=small mems_allowed=0\n"), "cpuset");
    EXPECT_EQ(of(", order=0\na cpuset=small mems_allowed=0-1\n"), "none");
    EXPECT_EQ(of(", nodemask=0, order=0\na cpuset=/ mems_allowed=0-1\n"), "mempolicy");
    EXPECT_EQ(of(", nodemask=0-1, order=0\na cpuset=/ mems_allowed=0-1\n"), "none");
    EXPECT_TRUE(of(", order=0\n").is_null());
}

TEST(Answer, ReadsEveryKindOfHeader)
{
    for (const auto& [log, kind, words] : std::initializer_list<std::array<Text, 3>>{
             {"a: page allocation stalls for 10004ms, order:2, mode:0x14000c0(GFP_KERNEL)",
              "allocation-stall", "16 KiB stalled"},
             {"a: vmemmap alloc failure: order:9, mode:0x4cc0(GFP_KERNEL)", "allocation-failure",
              "page descriptors"},
             {"vmap allocation for size 8192 failed: use vmalloc=<size> to increase size.\n"
              "a: vmalloc: allocation failure: 4096 bytes, mode:0xcc0(GFP_KERNEL)",
              "vmalloc-failure", "no free range of 4 KiB"},
             {"vmalloc: allocation failure: 0 bytes\na: page allocation failure: order:0, "
              "mode:0xd2",
              "vmalloc-failure", "for 0 bytes"},
             {"a: vmalloc: allocation failure, allocated 4096 of 1048576 bytes, "
              "mode:0xcc0(GFP_KERNEL)",
              "vmalloc-failure", "of 1 MiB got too few pages"},
             {"a: vmalloc error: size 8192, failed to allocate pages, mode:0xcc0(GFP_KERNEL)",
              "vmalloc-failure", "gave up after 8 KiB"},
             {"a: vmalloc size 2097152 allocation failure: page order 9 allocation failed, "
              "mode:0xcc2(GFP_KERNEL)",
              "vmalloc-failure", "huge pages first"},
             {"a: vmalloc error: size 8192, align 0x1, vm_struct allocation failed, "
              "mode:0xcc0(GFP_KERNEL)",
              "vmalloc-failure", "virtual addresses"},
             {"a: vmalloc error: size 18446744073709551615, exceeds total pages, "
              "mode:0xcc0(GFP_KERNEL)",
              "vmalloc-failure", "more than the machine has"},
             {"cma: cma_alloc: alloc failed, req-size: 64 pages, ret: -12\ncma: number of "
              "available pages: 40@0+50@99=> 90 free of 256 total pages",
              "cma-failure", "longest run has 50"},
             {"cma: cma_alloc: camera: alloc failed, req-size: 64 pages, ret: -16", "cma-failure",
              "area camera refused 64 pages with -EBUSY"},
             {"SLAB: Unable to allocate memory on node 0 (gfp=0x20)\n  cache: size-64, object "
              "size: 64, order: 0",
              "slab-failure", "failed in size-64"},
             {"SLUB: Unable to allocate memory on node -1, gfp=0xa20(GFP_ATOMIC)\n  cache: "
              "dentry(7:web), object size: 192",
              "slab-failure", "the cgroup web"}}) {
        const Json entries = json_of(log);
        ASSERT_EQ(entries.size(), 1U) << log;
        EXPECT_EQ(entries[0]["kind"], kind) << log;
        EXPECT_TRUE(contains(entries[0]["summary"].get<std::string>(), words));
    }
    EXPECT_EQ(json_of("the vmalloc size is 128M\n").size(), 0U);
}

TEST(Answer, ExplainsACgroupsKillThatIsQuotedWithoutItsHeader)
{
    const std::string log = guest_log("cgroup-v1");
    EXPECT_EQ(diagnosis_of(log.substr(log.find("memory: usage"))), diagnosis_of(log));
    for (const Text start : {"Memory cgroup stats", "oom-kill:constraint"}) {
        const Json entries = json_of(log + log.substr(log.find(start)));
        ASSERT_EQ(entries.size(), 2U) << start;
        EXPECT_EQ(entries[1]["cgroup"]["path"], "/capped") << start;
        EXPECT_EQ(entries[1]["victim"], entries[0]["victim"]) << start;
    }
    EXPECT_EQ(json_of("memory: usage is high\n").size(), 0U);
}

TEST(Answer, TakesTheSlabsLinesAsPartOfThePageFailureBeforeThem)
{
    const Json entries = json_of(guest_log("slub"));
    ASSERT_EQ(entries.size(), 1U);
    EXPECT_EQ(entries[0]["cache"], "provoke_record");
    EXPECT_EQ(entries[0]["module"], "provoke");
}

TEST(Answer, KeepsAKillWholeWhenAnotherReportBreaksIn)
{
    const Json entries =
        json_of(kill_with("active_anon:90000") + task_heading + task_row(1, 9, 0, "x") +
                "b: page allocation failure: order:0, mode:0x820(GFP_ATOMIC)\n" +
                task_row(2, 80000, 0, "y") + "Killed process 2 (y)\n");
    ASSERT_EQ(entries.size(), 2U);
    EXPECT_EQ(entries[0]["victim"], "2 (y)");
    EXPECT_EQ(entries[0]["tasks"]["count"], 2);
}

TEST(Answer, SumsUpAStorm)
{
    std::string log;
    for (i64 index = 0; index < 300; ++index)
        log += formatted("[{}.000000] ", 100 + index) +
               kill_with(formatted("active_anon:{} slab_unreclaimable:{}", 39000 - 100 * index,
                                   60000 + 100 * index)) +
               formatted("Killed process {} (x)\n", index + 1) +
               "b: page allocation failure: order:2, mode:0x820(GFP_ATOMIC)\n";
    const std::string text = explained(log);
    EXPECT_LT(std::ranges::count(text, '\n'), 50);
    EXPECT_TRUE(contains(text, "  300 OOM kill: unreclaimable slab\n"));
    EXPECT_TRUE(contains(text, "  300 page allocation failure, order 2, GFP_ATOMIC: no figures\n"));
    EXPECT_TRUE(contains(text, "to 599 (line 3888, at 399.000000)"));
    EXPECT_TRUE(contains(text, "unreclaimable slab grew from 234 MiB to 351 MiB"));
    EXPECT_TRUE(
        contains(explained(log, {.only = 599}), "Line 3888: a: OOM kill of process 300 (x)"));
    EXPECT_EQ(json_of(log).size(), 600U);
}

TEST(Answer, ExplainsALogThatIsStillBeingWritten)
{
    const std::string log = guest_log("tmpfs");
    const size_t half = log.find('\n', log.size() / 2) + 1;
    tools::StringWriter out;
    Explainer explainer({}, out);
    std::vector<std::string> seen;
    std::vector<Text> pieces{{}, after_first(log, half), first_of(log, half)};
    tools::TextLines lines(
        [&] {
            for (int tick = 0; tick < 3; ++tick)
                explainer.tick();
            seen.push_back(out.text);
            const Text piece = pieces.back();
            pieces.pop_back();
            return piece;
        },
        "text");
    explainer.explain(lines);
    EXPECT_EQ(seen, (std::vector<std::string>{"", "", explained(log)}));
}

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
