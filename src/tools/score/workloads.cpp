// SPDX-License-Identifier: GPL-2.0
#include "tools/score/workloads.hpp"

#include <deque>

#include "tools/text/failure.hpp"

namespace smm::tools {
namespace {

constexpr unsigned rounds = 100;
constexpr Order huge_order{9};

// Linux: GFP_TRANSHUGE, as for memory that has asked for huge pages.
constexpr Gfp gfp_huge_page =
    gfp_highuser_movable.without(GfpFlag::KswapdReclaim) | GfpFlag::Comp | GfpFlag::NoMemAlloc;

void play_rounds(Trial& trial, const std::function<void(unsigned)>& round)
{
    for (unsigned number = 0; number < rounds; ++number) {
        trial.timed([&] { round(number); });
        trial.sample();
    }
}

// Files that together are larger than memory. Reading one costs the kernel an object too, and
// some of those stay for good.
class Library {
public:
    explicit Library(Tenant& tenant) : tenant_(tenant)
    {
        while (files_.size() < file_count)
            files_.push_back(tenant.map(PageKind::File, file_pages));
    }

    void read_something()
    {
        tenant_.move();
        Mapping& file = *files_[tenant_.dice.between(0, files_.size() - 1)];
        const auto first = Pages(tenant_.dice.between(0, file_pages - longest_read));
        tenant_.use(file, first, Pages(tenant_.dice.between(1, longest_read)));

        records_.push_back(tenant_.kmalloc(1024, gfp_kernel | GfpFlag::Reclaimable));
        if (!tenant_.dice.one_in(3))
            tenant_.kfree(tenant_.dice.draw(records_));
    }

    void close()
    {
        for (Mapping* file : std::exchange(files_, {}))
            tenant_.unmap(file);
    }

private:
    static constexpr size_t file_count = 128;
    static constexpr Pages file_pages = 1024;
    static constexpr Pages longest_read = 32;

    Tenant& tenant_;
    std::vector<Mapping*> files_;
    std::vector<void*> records_;
};

// The recipe of Wrenger et al., "LLFree", USENIX ATC 2023. Nothing is migrated.
Marks recipe(Trial& trial, Tenant& tenant)
{
    std::vector<Page*> held;
    const auto allocate = [&](size_t count) {
        for (; count > 0; --count) {
            tenant.move();
            held.push_back(tenant.alloc({}, gfp_highuser_movable));
        }
    };
    const auto free_at_random = [&](size_t count) {
        for (; count > 0; --count) {
            tenant.move();
            tenant.free(tenant.dice.draw(held));
        }
    };

    trial.timed([&] {
        allocate(size_t(trial.machine().pages().zones().front()->managed() * 9 / 10));
        free_at_random(held.size() / 2);
    });
    play_rounds(trial, [&](unsigned) {
        const size_t tenth = held.size() / 10;
        free_at_random(tenth);
        allocate(tenth);
    });
    return trial.finish();
}

Marks huge_pages(Trial& trial, Tenant& tenant)
{
    constexpr size_t most_held = 24;
    Library library(tenant);
    std::deque<Page*> held;
    play_rounds(trial, [&](unsigned) {
        for (unsigned step = 1; step <= 240; ++step) {
            library.read_something();
            if (step % 80 != 0)
                continue;
            held.push_back(tenant.alloc(huge_order, gfp_huge_page));
            if (held.size() > most_held) {
                tenant.free(held.front());
                held.pop_front();
            }
        }
    });
    return trial.finish([&] {
        library.close();
        for (Page* page : held)
            tenant.free(page);
    });
}

// Processes grow side by side, and end in any order. Each leaves a few objects behind.
Marks kernel_objects(Trial& trial, Tenant& tenant)
{
    struct Process {
        Mapping* memory;
        std::vector<void*> objects{};
    };
    constexpr Pages process_pages = 256;
    constexpr Pages growth = 8;
    Library library(tenant);
    std::vector<Process> processes;
    const auto end_one = [&] {
        tenant.move();
        const Process process = tenant.dice.draw(processes);
        tenant.unmap(process.memory);
        for (void* object : process.objects) {
            if (!tenant.dice.one_in(8))
                tenant.kfree(object);
        }
    };

    play_rounds(trial, [&](unsigned round) {
        // Page cache takes whatever they leave, and every tenth round half of them end.
        constexpr size_t born = 8;
        while (processes.size() + born > (round % 10 == 9 ? 60 : 120))
            end_one();
        for (unsigned step = 0; step < 100; ++step)
            library.read_something();
        for (size_t count = 0; count < born; ++count)
            processes.push_back({tenant.map(PageKind::Anon, process_pages)});
        for (Pages first = 0; first < process_pages; first += growth) {
            for (Process& process : std::span(processes).last(born)) {
                tenant.move();
                tenant.use(*process.memory, first, growth);
                const auto size = tenant.dice.one_of<size_t>({512, 2048, 4096, 8192});
                process.objects.push_back(tenant.kmalloc(size, gfp_kernel));
            }
        }
        tenant.free(tenant.alloc(huge_order, gfp_huge_page));
    });
    return trial.finish([&] {
        library.close();
        while (!processes.empty())
            end_one();
    });
}

// A network card's buffers, which can't wait for reclaim. A few outlive their burst.
Marks atomic_bursts(Trial& trial, Tenant& tenant)
{
    constexpr size_t most_lingering = 40;
    Library library(tenant);
    std::vector<Page*> buffers;
    play_rounds(trial, [&](unsigned) {
        for (unsigned step = 0; step < 200; ++step)
            library.read_something();

        tenant.move();
        for (u64 left = tenant.dice.between(20, 200); left > 0; --left) {
            const Order order{tenant.dice.one_of({0U, 2U, 3U, 3U})};
            buffers.push_back(tenant.alloc(order, gfp_atomic | GfpFlag::Comp));
        }
        tenant.let_daemons_run();
        while (buffers.size() > most_lingering)
            tenant.free(tenant.dice.draw(buffers));
    });
    return trial.finish([&] { library.close(); });
}

} // namespace

std::span<const Workload> workloads()
{
    static constexpr Workload table[] = {
        {"llfree", "random tenths of a half-full memory are freed and allocated", gib, 8, recipe},
        {"huge-pages", "huge pages are wanted while the page cache churns", 256 * mib, 4,
         huge_pages},
        {"kernel-objects", "long-lived kernel objects among short-lived user pages", 256 * mib, 4,
         kernel_objects},
        {"atomic-bursts", "bursts of atomic requests while the page cache churns", 256 * mib, 4,
         atomic_bursts},
    };
    return table;
}

Marks score(Console& console, const Workload& workload, const PolicyKind& policy, u64 seed,
            const Clock& clock)
{
    const Owned<Layout> layout = must(Owned<Layout>::create());
    must(layout->set_cpus(workload.cpus));
    must(layout->add_zone(ZoneType::Normal, to_pages(workload.bytes)));
    Trial trial(console, *layout, policy, clock);
    Tenant tenant(trial, Dice(seed, workload.name));
    return workload.play(trial, tenant);
}

} // namespace smm::tools
