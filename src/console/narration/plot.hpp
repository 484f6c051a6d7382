// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <optional>

#include "console/narration/theme.hpp"

namespace smm {

// What a story has been about so far. It knows whether an episode is news, and can sum them all up.
class Plot {
public:
    void clear();

    // Adds to the summary's figure.
    void count(Theme theme, i64 amount) { amounts_[static_cast<size_t>(theme)] += amount; }

    // The episode under way speaks of this.
    void raise(Theme theme) { raised_ |= bit_of(theme); }
    bool is_raised(Theme theme) const { return (raised_ & bit_of(theme)) != 0; }

    void name_victim(Text name);

    // The gravest of the episode's themes that has not been told often enough, if any.
    std::optional<Theme> end_episode();

    bool has_kill() const { return victims_named_ > 0; }
    void summarise(Writer& out) const;

private:
    static_assert(theme_count <= 64);
    static constexpr u64 bit_of(Theme theme) { return u64{1} << static_cast<unsigned>(theme); }

    std::array<i64, theme_count> amounts_{};
    std::array<u8, theme_count> told_{};
    u64 raised_ = 0;
    FixedText<256> victims_;
    unsigned victims_named_ = 0;
};

} // namespace smm
