// SPDX-License-Identifier: GPL-2.0
#include "sheet.hpp"

#include <unistd.h>

#include <csignal>
#include <cstdio>
#include <cstring>

namespace lab {
namespace {

constexpr unsigned most_seconds = 5; // for one case
const char* volatile question_at_hand = nullptr;

void give_up(int signal)
{
    const char* what = signal == SIGALRM ? "Your code did not return. " : "Your code crashed. ";
    for (const char* text : {what, "The case: ", question_at_hand ?: "none", "\n"}) {
        if (write(STDERR_FILENO, text, std::strlen(text)) < 0)
            break;
    }
    _exit(1);
}

} // namespace

// The handler has a stack of its own, since endless recursion is a likely crash.
Sheet::Sheet(const std::vector<std::string>& parts)
{
    for (const std::string& name : parts)
        parts_.push_back({name});

    static char stack[1 << 16];
    const stack_t spare{stack, 0, sizeof stack};
    sigaltstack(&spare, nullptr);
    struct sigaction action {};
    action.sa_handler = give_up;
    action.sa_flags = SA_ONSTACK;
    for (const int signal : {SIGALRM, SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT})
        sigaction(signal, &action, nullptr);
}

void Sheet::mark(size_t part, const std::string& question, const std::function<void()>& attempt)
{
    Part& marks = parts_[part];
    ++marks.cases;
    question_at_hand = question.c_str();
    alarm(most_seconds);
    try {
        attempt();
        ++marks.right;
    } catch (const std::exception& mistake) {
        if (marks.first_miss.empty())
            marks.first_miss = "    " + question + "\n    " + mistake.what() + "\n";
    }
    alarm(0);
    question_at_hand = nullptr;
}

bool Sheet::print() const
{
    size_t points = 0;
    for (const Part& part : parts_) {
        const bool earned = part.cases > 0 && part.right == part.cases;
        points += earned ? 1 : 0;
        std::printf("%-5s %s: %ld of %ld cases\n%s", earned ? "right" : "wrong", part.name.c_str(),
                    part.right, part.cases, part.first_miss.c_str());
    }
    std::printf("%zu of %zu points\n", points, parts_.size());
    return points == parts_.size();
}

} // namespace lab
