// SPDX-License-Identifier: GPL-2.0
#include "cli/interrupt.hpp"

#include <atomic>

namespace smm::cli {
namespace {

constinit std::atomic<bool> interrupted = false;

} // namespace

Interrupts::Interrupts()
{
    struct sigaction action {};
    action.sa_handler = [](int) { interrupted = true; };
    sigaction(SIGINT, &action, &before_);
}

Interrupts::~Interrupts()
{
    sigaction(SIGINT, &before_, nullptr);
    take();
}

bool Interrupts::pending()
{
    return interrupted.load(std::memory_order_relaxed);
}

bool Interrupts::take()
{
    return interrupted.exchange(false);
}

} // namespace smm::cli
