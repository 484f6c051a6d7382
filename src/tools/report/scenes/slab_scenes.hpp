// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "tools/report/changes.hpp"
#include "tools/report/scenes/cue.hpp"
#include "tools/report/scenes/slab_state.hpp"
#include "tools/report/scenes/storyboard.hpp"

namespace smm::tools {

// Objects and slabs. Most events come while a slab is between two lists, so a scene gets
// its picture of the cache only once the allocation or the free is over.
class SlabScenes {
public:
    SlabScenes(Storyboard& board, Changes& changes, const Cue& cue)
        : board_(board), changes_(changes), cue_(cue)
    {}

    void on(const event::ObjectAllocated& event);
    void on(const event::ObjectFreeing& event);
    void on(const event::SlabChosen& event);
    void on(const event::SlabCreated& event);
    void on(const event::ObjectsMoved& event);
    void on(const event::SlabMoved& event);
    void on(const event::SlabDiscarding& event);

    void end_step(Console& console);
    void forget_machine();

private:
    struct Focus {
        const SlabCache* cache = nullptr;
        Page* head = nullptr;
        Slot slot = 0;
    };

    Focus focus_on(const SlabCache* cache, const void* object) const;
    void note(Focus focus, Text kind, u64 variant, std::initializer_list<Fields::Field> fields);
    void settle();
    bool exists(const SlabCache* cache) const;
    void picture(Scene& scene, Focus focus) const;
    Scene* tell_bytes(Text kind, const std::byte* base, const std::byte* target, Text misuse);
    void tell_of_fault(const SlabFault& fault, const std::byte* object);
    void tell_of_bytes();

    Storyboard& board_;
    Changes& changes_;
    const Cue& cue_;
    ObjectNames names_;
    std::vector<std::pair<Scene*, Focus>> waiting_;
    Focus latest_;
    bool folded_ = false;                // the latest event has no scene
    const std::byte* guarded_ = nullptr; // the step's last object of a cache with debug flags
    u64 faults_ = 0;
    std::map<const std::byte*, std::string> scribbles_; // in hex: what `poke` has written
};

} // namespace smm::tools
