// SPDX-License-Identifier: GPL-2.0
#include "console/narration/story.hpp"

namespace smm {
namespace {

constexpr size_t room = 512 * kib;
constexpr Text cut = "\n# The narration is cut here.\n";

} // namespace

// The command and the daemons after it can each have a summary.
Result<> Story::init()
{
    return letters_.reserve_more(room + cut.size() + 2 * longest_summary);
}

void Story::begin(Length length)
{
    letters_.truncate(0);
    taken_ = episode_start_ = 0;
    length_ = length;
    plot_.clear();
    skipped_ = details_ = skipped_rounds_ = 0;
    full_ = false;
}

// Lines start with `#`, so that a transcript's replies can be told from them.
Story::Line::Line(Story& story, unsigned depth, Text linux_function)
    : story_(story), linux_function_(linux_function)
{
    if (story.letters_.size() == story.episode_start_)
        story.note_skipped();
    story.write("# ");
    for (; depth > 0; --depth)
        story.write("  ");
}

Story::Line::~Line()
{
    story_.print("  [{}]\n", linux_function_);
}

void Story::write(Text text)
{
    if (skipped_rounds_ > 0 || full_)
        return;
    full_ = letters_.size() + text.size() > room;
    letters_.append_reserved(full_ ? cut : text);
}

void Story::note(Topic topic, i64 amount)
{
    plot_.count(topic, amount);
    if (amount > 0 && skipped_rounds_ == 0)
        plot_.raise(topic);
}

void Story::note_kill(Text victim)
{
    note(Topic::Kill);
    plot_.name_victim(victim);
}

void Story::skip_round()
{
    close_details();
    if (is_abridged())
        ++skipped_rounds_;
}

void Story::speak()
{
    if (skipped_rounds_ == 0)
        return;
    details_ = 0;
    const unsigned rounds = std::exchange(skipped_rounds_, 0);
    print(rounds == 1 ? "#   ... one more round\n" : "#   ... {} more rounds\n", rounds);
}

void Story::end_episode()
{
    speak();
    close_details();
    if (letters_.size() == episode_start_)
        return;
    if (plot_.end_episode() || !is_abridged() || full_) {
        skipped_ = 0;
    } else {
        letters_.truncate(episode_start_);
        ++skipped_;
    }
    episode_start_ = letters_.size();
}

Text Story::take()
{
    end_episode();
    note_skipped();
    if (plot_.needs_summary())
        put_summary_first();
    plot_.clear();
    skipped_ = 0;
    episode_start_ = letters_.size();
    const Text all(letters_.begin(), letters_.size());
    return after_first(all, std::exchange(taken_, all.size()));
}

void Story::put_summary_first()
{
    summary_.clear();
    plot_.summarise(summary_);
    const Text summary = summary_.view();
    const size_t told = letters_.size() - taken_;
    letters_.append_reserved(summary);
    char* start = letters_.begin() + taken_;
    __builtin_memmove(start + summary.size(), start, told);
    __builtin_memcpy(start, summary.data(), summary.size());
}

void Story::close_details()
{
    const unsigned details = std::exchange(details_, 0);
    if (details > most_details && is_abridged())
        print("#     ... {} more such steps\n", details - most_details);
}

void Story::note_skipped()
{
    if (skipped_ > 0)
        print("# ... {} more like the above\n", skipped_);
}

} // namespace smm
