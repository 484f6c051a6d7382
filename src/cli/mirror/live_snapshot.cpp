// SPDX-License-Identifier: GPL-2.0
#include <unistd.h>

#include <fstream>

#include "cli/mirror/snapshot_reader.hpp"
#include "cli/tokens.hpp"
#include "console/values.hpp"

namespace smm::cli {
namespace {

// Empty if there is no such file.
std::string first_line_of(const std::string& path)
{
    std::string line;
    std::ifstream file(path);
    std::getline(file, line);
    return line;
}

std::vector<u64> numbers_listed_in(const std::string& path)
{
    std::vector<u64> numbers;
    const std::string list = first_line_of(path);
    must(for_each_listed(list, path, [&](u64 number) {
        numbers.push_back(number);
        return Result<>();
    }));
    return numbers;
}

// A node's `distance` has a number for each online node.
void read_topology(Snapshot& snapshot, const std::string& directory)
{
    const std::vector<u64> nodes = numbers_listed_in(directory + "/online");
    for (const u64 node : nodes) {
        const std::string own = directory + "/node" + std::to_string(node);
        for (const u64 cpu : numbers_listed_in(own + "/cpulist"))
            snapshot.add_cpu(cpu, node);
        const std::string distances = first_line_of(own + "/distance");
        Text rest = distances;
        for (const u64 other : nodes)
            snapshot.set_distance(node, other, to_number(take_word(rest)).value_or(0));
    }
}

} // namespace

Owned<Snapshot> read_live_snapshot(const std::string& root)
{
    const std::string pagetypeinfo = root + "/proc/pagetypeinfo";
    const bool has_types = access(pagetypeinfo.c_str(), R_OK) == 0;
    SnapshotReader reader;
    for (const std::string& path :
         {root + "/proc/zoneinfo", pagetypeinfo, root + "/proc/buddyinfo"}) {
        if (path == pagetypeinfo && !has_types)
            continue;
        Input input(path);
        TextLines lines(input);
        reader.read(lines);
    }

    Owned<Snapshot> snapshot = reader.finish();
    if (!has_types)
        snapshot->notes.write("only root may read /proc/pagetypeinfo\n");
    read_topology(*snapshot, root + "/sys/devices/system/node");
    return snapshot;
}

} // namespace smm::cli
