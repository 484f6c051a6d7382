// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <span>
#include <string>

#include "module/protocol.h"
#include "plan.hpp"

namespace verify {

using Step = verify_step;
using Answer = verify_answer;

// Whoever a workload runs on. In the guest that is Linux. On the host it is the
// record of what Linux said, held against the shadow.
class Player {
public:
    // Fills in Linux's answer to each step.
    virtual void run(unsigned cpu, std::span<const Step> steps, std::span<Answer> answers) = 0;

    // Caches come first. A later one would keep its per-node lists in the quiet memory.
    virtual void create_cache(const Step& step) = 0;
    virtual void bring_memory_online() = 0;
    virtual void set(const std::string& sysctl, const std::string& value) = 0;

    // Reads /proc/`file`.
    virtual void look(const std::string& file) = 0;

protected:
    ~Player() = default;
};

// The requests follow from the plan and from which of them Linux refused, and
// never from the shadow. So only the answers need to leave the guest.
void play(const Plan& plan, Player& player);

inline bool is_request(const Step& step)
{
    return step.op == VERIFY_ALLOC_PAGES || step.op == VERIFY_ALLOC_OBJECT;
}

inline std::string cache_name(const Step& step)
{
    return "verify" + std::to_string(step.cache);
}

} // namespace verify
