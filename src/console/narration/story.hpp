// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "console/narration/plot.hpp"
#include "core/base/bounded_vector.hpp"
#include "core/base/memory.hpp"
#include "core/base/pinned.hpp"

namespace smm {

// The text of one command's narration. It is written under spinlocks, so its
// room is set aside beforehand.
//
// One command can make a million requests. So the text comes in episodes, one
// for each request, free or run of a daemon. In an abridged story, an episode with
// nothing new to say is taken back at once, and a long story keeps only the gravest
// of the others. A summary of them all goes in front.
class Story final : Writer {
public:
    enum class Length : u8 { Abridged, Unabridged };

    Result<> init();
    void begin(Length length);

    // One line, which ends with the name of the Linux function that does the same, if one does.
    class [[nodiscard]] Line : Pinned {
    public:
        Line(Story& story, unsigned depth, Text linux_function);
        ~Line();
        Writer& operator*() const { return story_; }
        Writer* operator->() const { return &story_; }

    private:
        Story& story_;
        Text linux_function_;
    };

    template <typename... Values>
    void tell(unsigned depth, Text linux_function, Text format, const Values&... values)
    {
        close_details();
        Line(*this, depth, linux_function)->print(format, values...);
    }

    // For steps that come in long runs, such as the pages that compaction moves.
    template <typename... Values>
    void detail(unsigned depth, Text linux_function, Text format, const Values&... values)
    {
        if (++details_ <= most_details || length_ == Length::Unabridged)
            Line(*this, depth, linux_function)->print(format, values...);
    }

    // The episode is about `theme`, and adds `amount` to its figure in the summary.
    void note(Theme theme, i64 amount = 1);
    void note_kill(Text victim);
    bool is_about(Theme theme) const { return plot_.is_raised(theme); }
    void end_episode();

    bool is_abridged() const { return length_ == Length::Abridged; }

    // Ends the last episode, and returns all text since the last call.
    Text take();

    // An abridged story leaves out the round of the slow path that now begins, and says how
    // many it has left out when it speaks again.
    void skip_round();
    void speak();

    void write(Text text) override;

private:
    static constexpr unsigned most_details = 8;

    struct Episode {
        Text text; // in the draft
        u64 number = 0;
        Theme news = Theme::Other;
        bool chosen = true;
    };

    // Text in room that was set aside. What does not fit is cut.
    struct Sheet final : Writer {
        void write(Text text) override;
        void truncate(size_t size);
        Text from(size_t start) const;

        Vector<char> letters;
        bool full = false;
    };

    void start_draft();
    void close_details();
    void choose_the_gravest();
    void write_up_episodes();

    Length length_ = Length::Abridged;
    Sheet draft_;
    Sheet told_;
    Plot plot_;
    BoundedVector<Episode, 2 * theme_count> kept_;
    u64 episodes_ = 0;
    size_t episode_start_ = 0;
    bool repeats_ = false;
    unsigned details_ = 0;
    unsigned skipped_rounds_ = 0;
};

} // namespace smm
