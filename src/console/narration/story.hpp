// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/base/memory.hpp"
#include "core/base/pinned.hpp"

namespace smm {

// The text of one command's narration. It is written under spinlocks, so its
// room is set aside beforehand.
//
// One command can make a million requests. So the text comes in episodes, one
// for each request or free, and once a few of a kind have been told, the rest
// are taken back and only counted.
class Story final : Writer {
public:
    enum class Length : u8 { Abridged, Unabridged };

    // How much an episode deserves to be told.
    enum class Weight : u8 { Routine, Notable, Vital };

    Result<> init();
    void begin(Length length);

    // One line, which ends with the name of the Linux function that does the same.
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

    // For steps that come in long runs, such as the splits of a refill.
    template <typename... Values>
    void detail(unsigned depth, Text linux_function, Text format, const Values&... values)
    {
        if (++details_ <= most_details || length_ == Length::Unabridged)
            Line(*this, depth, linux_function)->print(format, values...);
    }

    void weigh(Weight weight) { weight_ = max(weight_, weight); }
    void demote() { weight_ = Weight::Routine; }
    void end_episode();

    // Ends the last episode, and returns all text since the last call.
    Text take();

    // While it is hushed, nothing is written, unless the story is unabridged.
    void hush(bool hushed) { hushed_ = hushed && length_ == Length::Abridged; }

    void write(Text text) override;

private:
    static constexpr unsigned most_details = 24;

    void close_details();
    void note_skipped();

    Vector<char> letters_;
    size_t taken_ = 0;
    size_t episode_start_ = 0;
    Length length_ = Length::Abridged;
    Weight weight_ = Weight::Routine;
    std::array<unsigned, 3> told_{}; // by Weight
    u64 skipped_ = 0;
    unsigned details_ = 0;
    bool hushed_ = false;
    bool full_ = false;
};

} // namespace smm
