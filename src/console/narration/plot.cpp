// SPDX-License-Identifier: GPL-2.0
#include "console/narration/plot.hpp"

#include <bit>
#include <utility>

namespace smm {

void Plot::clear()
{
    amounts_ = {};
    told_ = {};
    raised_ = 0;
    victims_.clear();
    victims_named_ = 0;
}

void Plot::name_victim(Text name)
{
    constexpr unsigned most_named = 3;
    if (++victims_named_ <= most_named)
        victims_.print("{} {}", victims_named_ == 1 ? ":" : ",", name);
    else if (victims_named_ == most_named + 1)
        victims_.write(" and more");
}

std::optional<Theme> Plot::end_episode()
{
    if (raised_ == 0)
        raise(Theme::Other);
    std::optional<Theme> news;
    for (u64 rest = std::exchange(raised_, 0); rest != 0; rest &= rest - 1) {
        const auto theme = static_cast<size_t>(std::countr_zero(rest));
        if (told_[theme] < treatment_of(Theme(theme)).times_told) {
            ++told_[theme];
            news = news.value_or(Theme(theme));
        }
    }
    return news;
}

void Plot::summarise(Writer& out) const
{
    Text opening = "# in short: ";
    for (size_t theme = 0; theme < theme_count; ++theme) {
        const ThemeTreatment treatment = treatment_of(Theme(theme));
        if (amounts_[theme] == 0 || treatment.once.empty())
            continue;
        out.write(std::exchange(opening, "#           "));
        out.print(amounts_[theme] == 1 ? treatment.once : treatment.often, amounts_[theme]);
        out.print("{}\n", Theme(theme) == Theme::Kill ? victims_.view() : Text());
    }
}

} // namespace smm
