// SPDX-License-Identifier: GPL-2.0
#include "console/narration/story.hpp"

namespace smm {
namespace {

constexpr size_t room = 512 * kib;
constexpr Text cut = "\n# The narration is cut here.\n";

// A story of more episodes than this is long, and tells only so many of its choice.
constexpr u64 longest_short_story = 9;
constexpr unsigned most_chosen = 3;

// The few steps of a vmalloc are the frame around its many requests.
bool is_always_told(Theme theme)
{
    return theme == Theme::Kill || theme == Theme::Area;
}

} // namespace

void Story::Sheet::write(Text text)
{
    if (full)
        return;
    const size_t left = room - letters.size();
    full = text.size() > left;
    letters.append_reserved(first_of(text, left));
    if (full)
        letters.append_reserved(cut);
}

void Story::Sheet::truncate(size_t size)
{
    letters.truncate(size);
    full = letters.size() > room;
}

Text Story::Sheet::from(size_t start) const
{
    return after_first({letters.begin(), letters.size()}, start);
}

Result<> Story::init()
{
    TRY(draft_.letters.reserve_more(room + cut.size()));
    return told_.letters.reserve_more(room + cut.size());
}

void Story::begin(Length length)
{
    length_ = length;
    told_.truncate(0);
    start_draft();
}

void Story::start_draft()
{
    draft_.truncate(0);
    plot_.clear();
    kept_.clear();
    episodes_ = 0;
    episode_start_ = 0;
    details_ = skipped_rounds_ = 0;
    repeats_ = false;
}

// Lines start with `#`, so that a transcript's replies can be told from them.
Story::Line::Line(Story& story, unsigned depth, Text linux_function)
    : story_(story), linux_function_(linux_function)
{
    story.write("# ");
    for (; depth > 0; --depth)
        story.write("  ");
}

Story::Line::~Line()
{
    story_.print(linux_function_.empty() ? "\n" : "  [{}]\n", linux_function_);
}

void Story::write(Text text)
{
    if (skipped_rounds_ == 0)
        draft_.write(text);
}

void Story::note(Theme theme, i64 amount)
{
    plot_.count(theme, amount);
    if (amount > 0 && skipped_rounds_ == 0)
        plot_.raise(theme);
}

void Story::note_kill(Text victim)
{
    note(Theme::Kill);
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

void Story::close_details()
{
    const unsigned details = std::exchange(details_, 0);
    if (details > most_details && is_abridged())
        print("#   ... and {} more\n", details - most_details);
}

void Story::end_episode()
{
    speak();
    close_details();
    const Text text = draft_.from(episode_start_);
    if (text.empty())
        return;

    const std::optional<Theme> news = plot_.end_episode();
    repeats_ = repeats_ || !news;
    if (news && !kept_.full())
        kept_.push({text, episodes_, *news, true});
    else if (is_abridged())
        draft_.truncate(episode_start_);
    ++episodes_;
    episode_start_ = draft_.letters.size();
}

Text Story::take()
{
    end_episode();
    const size_t start = told_.letters.size();
    const bool is_long = episodes_ > longest_short_story;
    if (is_long || repeats_ || plot_.has_kill())
        plot_.summarise(told_);
    if (is_long)
        choose_the_gravest();
    if (is_abridged())
        write_up_episodes();
    else
        told_.write(draft_.from(0));
    start_draft();
    return told_.from(start);
}

// Where all is routine, the first episode stands for the rest.
void Story::choose_the_gravest()
{
    bool any = false;
    for (Episode& episode : kept_) {
        unsigned graver = 0;
        for (const Episode& other : kept_) {
            if (!is_always_told(other.news) &&
                std::pair(other.news, other.number) < std::pair(episode.news, episode.number))
                ++graver;
        }
        episode.chosen =
            is_always_told(episode.news) || (!is_routine(episode.news) && graver < most_chosen);
        any = any || episode.chosen;
    }
    kept_[0].chosen = kept_[0].chosen || !any;
}

void Story::write_up_episodes()
{
    u64 next = 0;
    Text advice = "; `narrate all` tells each one";
    const auto skip_to = [&](u64 number) {
        if (number > next)
            told_.print("# ... {} step{} left out{}\n", number - next,
                        number - next == 1 ? "" : "s", std::exchange(advice, {}));
        next = number + 1;
    };
    for (const Episode& episode : kept_) {
        if (!episode.chosen)
            continue;
        skip_to(episode.number);
        told_.write(episode.text);
    }
    skip_to(episodes_);
}

} // namespace smm
