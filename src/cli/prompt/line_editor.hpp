// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "tools/session/completion.hpp"

struct editline;
struct history;

namespace smm::cli {

// Reads lines from the terminal through libedit, with a history that is kept between runs.
class LineEditor : Pinned {
public:
    using Completer = std::function<tools::Completion(Text line)>;

    explicit LineEditor(Completer completer);

    // Nothing after Ctrl-D. After Ctrl-C, an empty line.
    std::optional<std::string> read(Text prompt);

private:
    static LineEditor& of(editline* editor);
    static char* give_prompt(editline* editor);
    static unsigned char on_tab(editline* editor, int key);

    void remember(const std::string& line);
    void list(const std::vector<std::string>& choices) const;

    Completer completer_;
    std::string prompt_;
    std::string history_file_; // empty if there is no place for one
    std::unique_ptr<struct history, void (*)(struct history*)> history_;
    std::unique_ptr<editline, void (*)(editline*)> editor_;
};

} // namespace smm::cli
