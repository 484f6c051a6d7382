// SPDX-License-Identifier: GPL-2.0
// What explain answers: who had the memory, and what to do.
#include "explain_answer_support.hpp"
#include "tools/explain/answer/cgroup_path.hpp"

namespace smm::test {
namespace {

using tools::Use;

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

} // namespace
} // namespace smm::test
