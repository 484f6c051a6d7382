// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "console/narration/stage.hpp"

namespace smm {

// Puts vmalloc's events into words.
class VmallocNarrator final : public VmallocObserver {
public:
    explicit VmallocNarrator(Stage& stage) : stage_(stage) {}

    void on(const event::AreaReserved& event) override
    {
        tell("alloc_vmap_area",
             "the lowest gap that holds {} bytes, with a guard page, is at 0x{:016x}", event.bytes,
             event.address);
    }

    void on(const event::AreaMapped& event) override
    {
        tell("vmap_pages_range", "its {} pages are mapped side by side", event.pages);
    }

    void on(const event::AreaStarved& event) override
    {
        tell("vm_area_alloc_pages", "only {} of {} pages were to be had, and they go back",
             event.obtained, event.wanted);
    }

    void on(const event::AreaReleased& event) override
    {
        tell("merge_or_add_vmap_area", "the area's addresses join the gap 0x{:016x}-0x{:016x}",
             event.gap_start, event.gap_end);
    }

    void on(const event::KvmallocFellBack& event) override
    {
        tell("__kvmalloc_node", "kmalloc has no {} bytes in one piece: turn to vmalloc",
             event.bytes);
    }

private:
    template <typename... Values>
    void tell(Text linux_function, Text format, const Values&... values)
    {
        if (!stage_.is_ours())
            return;
        stage_.story.end_episode();
        stage_.story.note(Theme::Area);
        stage_.story.tell(0, linux_function, format, values...);
        stage_.story.end_episode();
    }

    Stage& stage_;
};

} // namespace smm
