// SPDX-License-Identifier: GPL-2.0
#include "tools/explain/log/totals_reader.hpp"

#include "tools/explain/log/keep_largest.hpp"
#include "tools/explain/log/phrase_book.hpp"

namespace smm::tools::explain {
namespace {

using enum Counter;

constexpr size_t most_nodes = 1024;
constexpr size_t most_parts = 10;

const PhraseBook<Counter> before_number{
    {"free:", Free},
    {"free_pcp:", FreeOnCpus},
    {"active_anon:", ActiveAnon},
    {"Active_anon:", ActiveAnon},
    {"inactive_anon:", InactiveAnon},
    {"isolated_anon:", IsolatedAnon},
    {"isolated(anon):", IsolatedAnon},
    {"active_file:", ActiveFile},
    {"inactive_file:", InactiveFile},
    {"isolated_file:", IsolatedFile},
    {"isolated(file):", IsolatedFile},
    {"Active:", Active},
    {"inactive:", Inactive},
    {"slab:", Slab},
    {"unevictable:", Unevictable},
    {"dirty:", Dirty},
    {"writeback:", Writeback},
    {"shmem:", Shmem},
    {"slab_reclaimable:", SlabReclaimable},
    {"slab_unreclaimable:", SlabUnreclaimable},
    {"pagetables:", PageTables},
    {"sec_pagetables:", SecondaryPageTables},
    {"kernel_stack:", KernelStacks},
    {"shadow_call_stack:", ShadowStacks},
    {"kernel_misc_reclaimable:", MiscReclaimable},
    {"zspages:", Compressed},
    {"Balloon:", Balloon},
    {"gpu_active:", GpuActive},
    {"gpu_reclaim:", GpuReclaim},
    {"Free swap = ", FreeSwap},
    {"Total swap = ", TotalSwap},
};

const PhraseBook<Counter> after_number{
    {"total pagecache pages", PageCache},
    {"pagecache pages", PageCache},
    {"pages in swap cache", SwapCache},
    {"pages RAM", Ram},
    {"pages of RAM", Ram},
    {"pages reserved", Reserved},
    {"reserved pages", Reserved},
};

void add(std::optional<i64>& sum, i64 more)
{
    sum = std::min(sum.value_or(0) + more, Cursor::largest_number);
}

// If two CPUs print at once, the first one's stays.
void set_once(std::optional<i64>& figure, i64 value)
{
    figure = figure.value_or(value);
}

// "98174 pages RAM"
bool read_page_count(Cursor& at, MemInfo& memory)
{
    Cursor ahead = at;
    const std::optional<i64> pages = ahead.number();
    if (!pages || !ahead.eat(" "))
        return false;
    const Counter* counter = after_number.eat(ahead);
    if (counter == nullptr)
        return false;
    set_once(memory.machine_pages[*counter], *pages);
    at = ahead;
    return true;
}

// "360 hugepages_free=360 hugepages_surp=0 hugepages_size=1048576kB"
void read_huge_pool(Cursor& at, NodeId node, MemInfo& memory)
{
    const std::optional<i64> pages = at.number_before(" hugepages_free=");
    const std::optional<i64> free = pages ? at.number_before(" hugepages_surp=") : std::nullopt;
    const std::optional<i64> kib =
        free && at.seek("hugepages_size=", 32) ? at.kibibytes() : std::nullopt;
    if (!kib || *kib == 0 || *pages > Cursor::largest_number / *kib)
        return;
    const auto is_same = [&](const HugePool& pool) {
        return pool.node == node && pool.page_kib == *kib;
    };
    if (memory.huge_pools.size() < 4 * most_nodes &&
        std::ranges::none_of(memory.huge_pools, is_same))
        memory.huge_pools.push_back({node, *kib, *pages, std::min(*free, *pages)});
}

// "kmalloc-8k    4848KB    4928KB". What it has in all counts, used or not.
bool read_slab_cache(Cursor& at, MemInfo& memory)
{
    Cursor ahead = at;
    const Text name = ahead.word(128);
    ahead.skip_blanks();
    const std::optional<i64> kib =
        ahead.number_before("KB ") ? ahead.number_before("KB") : std::nullopt;
    if (!kib)
        return false;
    keep_largest(memory.slab_caches, Part{printable(name), *kib}, most_parts, &Part::kib);
    at = ahead;
    return true;
}

// "1.20 GiB"
std::optional<i64> read_rounded_kib(Cursor& at)
{
    constexpr i64 most_units = 2048;
    const std::optional<i64> whole = at.number();
    if (!whole || *whole > most_units)
        return std::nullopt;
    i64 value = *whole;
    i64 scale = 1;
    for (at.eat("."); is_digit(at.peek()) && scale < 1000; at.advance()) {
        value = value * 10 + (at.peek() - '0');
        scale *= 10;
    }
    for (const Text unit : {" KiB", " MiB", " GiB", " TiB"}) {
        if (at.eat(unit))
            return value / scale;
        value *= 1024;
    }
    return std::nullopt;
}

// "1.20 GiB   314572 drivers/x/y.c:12 [module] func:grab"
bool read_allocation_site(Cursor& at, MemInfo& memory)
{
    Cursor ahead = at;
    const std::optional<i64> kib = read_rounded_kib(ahead);
    if (!kib || !ahead.eat(" ") || !ahead.number() || !ahead.eat(" ") || ahead.word(256).empty())
        return false;
    const Text module = ahead.eat(" [") ? ahead.word(64) : Text();
    if (!ahead.eat(" func:"))
        return false;
    std::string name = printable(ahead.word(128)) + "()";
    if (!module.empty())
        name += " [" + printable(module);
    keep_largest(memory.allocation_sites, Part{name, *kib}, most_parts, &Part::kib);
    at = ahead;
    return true;
}

} // namespace

bool TotalsReader::is_first_counter(Cursor at)
{
    return at.eat("active_anon:") && at.number_before(" inactive_anon:");
}

bool TotalsReader::read_of_zone(Cursor& at, MemInfo& memory)
{
    Cursor ahead = at;
    const Counter* counter = before_number.eat(ahead);
    const std::optional<i64> kib = counter != nullptr ? ahead.kibibytes() : std::nullopt;
    if (!kib || *counter >= FreeSwap)
        return false;
    add(memory.zones_kib[*counter], *kib);
    at = ahead;
    return true;
}

bool TotalsReader::read(Cursor& at, MemInfo& memory)
{
    if ((list_ == List::SlabCaches && read_slab_cache(at, memory)) ||
        (list_ == List::AllocationSites && read_allocation_site(at, memory)))
        return true;
    if (is_digit(at.peek()))
        return read_page_count(at, memory);
    return read_heading(at, memory) || read_counter(at, memory);
}

bool TotalsReader::read_heading(Cursor& at, MemInfo& memory)
{
    const char first = at.peek();
    if (first == 'U' && at.eat("Unreclaimable slab info"))
        list_ = List::SlabCaches;
    else if (first == 'M' && at.eat("Memory allocations"))
        list_ = List::AllocationSites;
    else
        return first == 'N' && read_node(at, memory);
    return true;
}

// "Node 0 active_anon:..." or "Node 0 hugepages_total=..."
bool TotalsReader::read_node(Cursor& at, MemInfo& memory)
{
    Cursor ahead = at;
    const std::optional<i64> node = ahead.eat("Node ") ? ahead.number_before(" ") : std::nullopt;
    if (!node || *node >= i64{most_nodes})
        return false;
    if (ahead.eat("hugepages_total=")) {
        read_huge_pool(ahead, {static_cast<unsigned>(*node)}, memory);
    } else if (Cursor(ahead).eat("active_anon:")) {
        in_node_ = std::ranges::find(nodes_seen_, *node) == nodes_seen_.end();
        if (in_node_)
            nodes_seen_.push_back(*node);
    } else {
        return false;
    }
    at = ahead;
    return true;
}

bool TotalsReader::read_counter(Cursor& at, MemInfo& memory) const
{
    Cursor ahead = at;
    const Counter* counter = before_number.eat(ahead);
    if (counter == nullptr)
        return false;
    if (const std::optional<i64> kib = ahead.kibibytes(); !kib) {
        const std::optional<i64> pages = ahead.number_before("");
        if (!pages)
            return false;
        set_once(memory.machine_pages[*counter], *pages);
    } else if (*counter >= FreeSwap) {
        set_once(memory.machine_kib[*counter], *kib);
    } else if (in_node_) {
        add(memory.nodes_kib[*counter], *kib);
    }
    at = ahead;
    return true;
}

} // namespace smm::tools::explain
