// SPDX-License-Identifier: GPL-2.0
#include "tools/explain/answer/cgroup_path.hpp"

#include <algorithm>

namespace smm::tools::explain {
namespace {

constexpr Text hex_digits = "0123456789abcdef";

// "kubepods-burstable-pod5931aa75_4603_....slice" or "pod5931aa75-4603-..."
std::string pod_in(Text name)
{
    constexpr size_t shortest = 32;
    const size_t at = name.rfind("pod");
    const Text rest = at == Text::npos ? Text() : after_first(name, at + 3);
    std::string uid(first_of(rest, rest.find_first_not_of("0123456789abcdef_-")));
    std::ranges::replace(uid, '_', '-');
    return uid.size() >= shortest ? uid : "";
}

// "docker-ID.scope", "cri-containerd-ID.scope" or the ID alone.
Text container_in(Text name)
{
    constexpr size_t id_length = 64;
    while (!name.empty()) {
        const Text run = first_of(name, name.find_first_not_of(hex_digits));
        if (run.size() == id_length)
            return run;
        name = after_first(name, run.size() + 1);
    }
    return {};
}

} // namespace

CgroupOwner CgroupOwner::of(Text path)
{
    CgroupOwner owner;
    while (!path.empty()) {
        const Text name = take_until(path, '/');
        if (std::string pod = pod_in(name); !pod.empty())
            owner.pod = std::move(pod);
        if (const Text container = container_in(name); !container.empty())
            owner.container = container;
        owner.unit = name.ends_with(".service") ? name : Text();
    }
    return owner;
}

} // namespace smm::tools::explain
