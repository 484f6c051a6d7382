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

std::optional<Topic> Plot::end_episode()
{
    if (raised_ == 0)
        raise(Topic::Other);
    std::optional<Topic> news;
    for (u64 rest = std::exchange(raised_, 0); rest != 0; rest &= rest - 1) {
        const auto topic = static_cast<size_t>(std::countr_zero(rest));
        if (told_[topic] < treatment_of(Topic(topic)).times_told) {
            ++told_[topic];
            news = news.value_or(Topic(topic));
        }
    }
    return news;
}

void Plot::summarise(Writer& out) const
{
    Text opening = "# in short: ";
    for (size_t topic = 0; topic < topic_count; ++topic) {
        const TopicTreatment treatment = treatment_of(Topic(topic));
        if (amounts_[topic] == 0 || treatment.once.empty())
            continue;
        out.write(std::exchange(opening, "#           "));
        out.print(amounts_[topic] == 1 ? treatment.once : treatment.often, amounts_[topic]);
        out.print("{}\n", Topic(topic) == Topic::Kill ? victims_.view() : Text());
    }
}

} // namespace smm
