// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <deque>
#include <map>

#include "core/machine/machine.hpp"
#include "tools/report/scenes/fields.hpp"
#include "tools/report/strings.hpp"

namespace smm::tools {

// One event, with all that its picture needs. page/pictures/scenes.js lists the kinds.
struct Scene : Fields {
    u64 time = 0;
    i64 more = 0; // later ones like it, which were only counted
};

// The scenes of the step under way. One command can make a million requests, so only a
// few of each kind are kept.
class Storyboard : Pinned {
public:
    enum class Keep : u8 {
        First,
        FirstThree,
        TimeLapse, // the 1st, 4th, 16th, 64th, ...
    };

    void follow(Machine& machine);

    // Null if this one is only counted. Each `variant` of a kind is counted by itself.
    Scene* scene(Text kind, Keep keep = Keep::FirstThree, u64 variant = 0);

    // For what turns out only later to be worth keeping.
    u64 now() { return ++clock_; }
    Scene& scene_at(u64 time, Text kind);

    // Ends the step. The scenes are in the order of their times.
    std::vector<u32> take(Strings& strings);

    // More would be too much for a browser.
    bool is_full() const { return bytes_ > 48 * mib; }

    Machine& machine() const { return *machine_; }
    Memmap& memmap() const { return machine_->pages().memmap(); }
    Pfn pfn(const Page* page) const { return memmap().pfn_of(*page); }

    // Its place in the recording's list of zones.
    i64 number_of(const Zone* zone) const;
    i64 zone_of(const Page* page) const;

private:
    struct Tally {
        u64 seen = 0;
        Scene* latest = nullptr;
    };

    void clear();

    Machine* machine_ = nullptr;
    std::deque<Scene> scenes_;
    std::map<std::pair<Text, u64>, Tally> tallies_;
    u64 clock_ = 0;
    u64 bytes_ = 0;
};

} // namespace smm::tools
