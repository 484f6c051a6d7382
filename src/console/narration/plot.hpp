// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <optional>

#include "console/narration/topic.hpp"

namespace smm {

// What a story has been about so far. It knows whether an episode is news, and can sum them all up.
class Plot {
public:
    void clear();

    // Adds to the summary's figure.
    void count(Topic topic, i64 amount) { amounts_[static_cast<size_t>(topic)] += amount; }

    // The episode under way speaks of this.
    void raise(Topic topic) { raised_ |= bit_of(topic); }
    bool is_raised(Topic topic) const { return (raised_ & bit_of(topic)) != 0; }

    void name_victim(Text name);

    // The gravest of the episode's topics that has not been told often enough, if any.
    std::optional<Topic> end_episode();

    bool has_kill() const { return victims_named_ > 0; }
    void summarise(Writer& out) const;

private:
    static_assert(topic_count <= 64);
    static constexpr u64 bit_of(Topic topic) { return u64{1} << static_cast<unsigned>(topic); }

    std::array<i64, topic_count> amounts_{};
    std::array<u8, topic_count> told_{};
    u64 raised_ = 0;
    FixedText<256> victims_;
    unsigned victims_named_ = 0;
};

} // namespace smm
