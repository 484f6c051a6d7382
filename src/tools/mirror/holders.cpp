// SPDX-License-Identifier: GPL-2.0
#include "tools/mirror/holders.hpp"

#include <algorithm>

namespace smm::tools {
namespace {

// slabinfo does not say which caches are reclaimable, so the name has to.
bool is_reclaimable(Text cache)
{
    constexpr Text exceptions[] = {"shmem_", "mqueue_", "hugetlbfs_", "inotify_", "fsnotify_"};
    constexpr Text signs[] = {"dentry", "inode",         "buffer_head", "radix_tree_node", "-rcl-",
                              "dquot",  "extent_status", "xfs_buf",     "xfs_ili"};
    return std::ranges::none_of(exceptions, [&](Text start) { return cache.starts_with(start); }) &&
           std::ranges::any_of(signs, [&](Text sign) { return cache.find(sign) != Text::npos; });
}

class Accountant {
public:
    explicit Accountant(const Figures& figures)
        : figures_(figures), meminfo_(figures.meminfo), page_kib_(page_kib_of(figures))
    {}

    Account account() const
    {
        const i64 shmem = kib("Shmem", "nr_shmem");
        std::vector<Holder> holders{
            {Use::Anon, kib("AnonPages", "nr_anon_pages")},
            {Use::Shmem, shmem},
            {Use::PageCache, kib("Cached", "nr_file_pages") + meminfo_["Buffers"] - shmem},
            slab(Use::SlabReclaimable, kib("SReclaimable", "nr_slab_reclaimable")),
            slab(Use::SlabUnreclaimable, kib("SUnreclaim", "nr_slab_unreclaimable")),
            {Use::PageTables, kib("PageTables", "nr_page_table_pages") +
                                  kib("SecPageTables", "nr_sec_page_table_pages")},
            {Use::KernelStacks, stacks()},
            huge_pages(),
            {Use::CompressedSwap, max(meminfo_["Zswap"], counted("nr_zspages"))},
            {Use::Vmalloc, vmalloc()},
            {Use::PerCpuData, meminfo_["Percpu"]},
            {Use::PerCpuLists, counted(per_cpu_pages)},
            {Use::OtherKernel, counted("nr_kernel_misc_reclaimable")},
        };
        return {total(), kib("MemFree", "nr_free_pages"), std::move(holders)};
    }

private:
    i64 counted(Text counter) const { return figures_.counter(counter).value_or(0) * page_kib_; }
    i64 kib(Text name, Text counter) const
    {
        return meminfo_.find(name).value_or(counted(counter));
    }

    std::optional<i64> total() const
    {
        const i64 kib = this->kib("MemTotal", "managed");
        return kib > 0 ? std::optional(kib) : std::nullopt;
    }

    // Before Linux 4.8 the counter is of stacks, whose size is not given.
    i64 stacks() const
    {
        const bool in_kib = figures_.has("nr_zone_inactive_anon");
        return meminfo_.find("KernelStack")
            .value_or(in_kib ? figures_.counter("nr_kernel_stack").value_or(0) : 0);
    }

    // Before Linux 5.3 the figure is of address space, or zero. Stacks are usually part of it.
    i64 vmalloc() const
    {
        const bool is_of_pages =
            meminfo_.find("FileHugePages") || figures_.has("nr_file_hugepages");
        return is_of_pages ? meminfo_["VmallocUsed"] - stacks() : 0;
    }

    Holder huge_pages() const
    {
        constexpr i64 most = i64{1} << 24;
        const i64 each = min(meminfo_["Hugepagesize"], most);
        const i64 all =
            meminfo_.find("Hugetlb").value_or(min(meminfo_["HugePages_Total"], most) * each);
        return {Use::Hugetlb, all, min(min(meminfo_["HugePages_Free"], most) * each, all)};
    }

    Holder slab(Use use, i64 kib) const
    {
        Holder holder{use, kib};
        for (const SlabRow& row : figures_.slabs) {
            if (is_reclaimable(row.name) == (use == Use::SlabReclaimable))
                holder.parts.push_back({row.name, min(row.pages * page_kib_, kib)});
        }
        return holder;
    }

    const Figures& figures_;
    const Table& meminfo_;
    i64 page_kib_;
};

} // namespace

i64 page_kib_of(const Figures& figures)
{
    const i64 total = figures.meminfo["MemTotal"];
    for (const i64 kib : {8, 16, 64}) {
        const i64 managed = figures.zone_sums["managed"] * kib;
        if (total > 0 && std::abs(managed - total) <= total / 100)
            return kib;
    }
    return to_kib(1);
}

std::optional<Account> account_of(const Figures& figures)
{
    if (!figures.meminfo.find("AnonPages") && !figures.counter("nr_anon_pages"))
        return std::nullopt;
    return Accountant(figures).account();
}

std::optional<Swap> swap_of(const Figures& figures)
{
    const std::optional<i64> total = figures.meminfo.find("SwapTotal");
    const std::optional<i64> free = figures.meminfo.find("SwapFree");
    return total && free ? std::optional(Swap{*total, min(*free, *total)}) : std::nullopt;
}

} // namespace smm::tools
