// SPDX-License-Identifier: GPL-2.0
#include "cli/prompt/line_editor.hpp"

#include <histedit.h>

#include <algorithm>
#include <clocale>
#include <filesystem>

#include "cli/input.hpp"
#include "cli/interrupt.hpp"
#include "cli/output.hpp"

namespace smm::cli {
namespace {

constexpr int history_length = 1000;
constexpr size_t most_listed = 120;

std::string find_history_file()
{
    const char* state = std::getenv("XDG_STATE_HOME");
    const char* home = std::getenv("HOME");
    std::filesystem::path directory;
    if (state != nullptr && *state == '/')
        directory = std::filesystem::path(state) / "shadowmm";
    else if (home != nullptr && *home == '/')
        directory = std::filesystem::path(home) / ".local/state/shadowmm";

    std::error_code trouble;
    std::filesystem::create_directories(directory, trouble);
    return trouble ? std::string() : (directory / "history").string();
}

bool continues_character(char byte)
{
    return (static_cast<u8>(byte) & 0xc0) == 0x80;
}

// `choices` are sorted, so the first and the last differ soonest.
std::string common_start(const std::vector<std::string>& choices)
{
    const std::string& first = choices.front();
    auto length = size_t(std::ranges::mismatch(first, choices.back()).in1 - first.begin());
    while (length > 0 && continues_character(first[length]))
        --length;
    return first.substr(0, length);
}

} // namespace

LineEditor::LineEditor(Completer completer)
    : completer_(std::move(completer)), history_file_(find_history_file()),
      history_(history_init(), history_end), editor_(nullptr, el_end)
{
    std::setlocale(LC_CTYPE, "");
    editor_.reset(el_init("shadowmm", stdin, stdout, stderr));
    if (!history_ || !editor_)
        throw Failure("can't set up the terminal");

    HistEvent event{};
    history(history_.get(), &event, H_SETSIZE, history_length);
    history(history_.get(), &event, H_SETUNIQUE, 1);
    history(history_.get(), &event, H_LOAD, history_file_.c_str());

    editline* editor = editor_.get();
    el_set(editor, EL_CLIENTDATA, this);
    el_set(editor, EL_EDITOR, "emacs");
    el_set(editor, EL_SIGNAL, 1);
    el_set(editor, EL_PROMPT, give_prompt);
    el_set(editor, EL_HIST, history, history_.get());
    el_set(editor, EL_ADDFN, "complete", "Complete a word", on_tab);
    el_set(editor, EL_BIND, "^I", "complete", nullptr);
    el_set(editor, EL_BIND, "^R", "em-inc-search-prev", nullptr);
    el_set(editor, EL_BIND, "^W", "ed-delete-prev-word", nullptr);
    el_set(editor, EL_BIND, "\\e[3~", "ed-delete-next-char", nullptr);
    el_source(editor, nullptr);
}

std::optional<std::string> LineEditor::read(Text prompt)
{
    prompt_ = prompt;
    int length = 0;
    const char* typed = el_gets(editor_.get(), &length);
    if (typed == nullptr) {
        const bool dropped = Interrupts::take();
        FileWriter(stdout).write(dropped ? "^C\n" : "\n");
        return dropped ? std::optional(std::string()) : std::nullopt;
    }

    std::string line(trimmed(typed));
    if (!line.empty())
        remember(line);
    return line;
}

// It is saved at once, in case the terminal is closed.
void LineEditor::remember(const std::string& line)
{
    HistEvent event{};
    history(history_.get(), &event, H_ENTER, line.c_str());
    history(history_.get(), &event, H_SAVE, history_file_.c_str());
}

LineEditor& LineEditor::of(editline* editor)
{
    void* self = nullptr;
    el_get(editor, EL_CLIENTDATA, &self);
    return *static_cast<LineEditor*>(self);
}

char* LineEditor::give_prompt(editline* editor)
{
    return of(editor).prompt_.data();
}

unsigned char LineEditor::on_tab(editline* editor, int)
{
    const LineInfo* info = el_line(editor);
    const std::string line(info->buffer, info->cursor);
    const auto [typed, choices] = of(editor).completer_(line);
    if (choices.empty())
        return CC_REFRESH_BEEP;

    std::string word = common_start(choices);
    if (choices.size() > 1 && word.size() <= typed) {
        of(editor).list(choices);
        return CC_REDISPLAY;
    }

    // No space follows a flag, since a `|` may.
    const bool is_flag = word.find("GFP_") != std::string::npos || word.starts_with("SLAB_");
    if (choices.size() == 1 && !word.ends_with('=') && !word.ends_with('/') && !is_flag)
        word += ' ';
    const Text replaced = Text(line).substr(line.size() - typed);
    el_deletestr(editor, int(std::ranges::count_if(replaced, std::not_fn(continues_character))));
    el_insertstr(editor, word.c_str());
    return CC_REFRESH;
}

void LineEditor::list(const std::vector<std::string>& choices) const
{
    int screen_width = 80;
    el_get(editor_.get(), EL_GETTC, "co", &screen_width);
    const std::span shown(choices.data(), min(choices.size(), most_listed));
    const size_t width = std::ranges::max(shown, {}, &std::string::size).size() + 2;
    const size_t columns = std::max<size_t>(size_t(screen_width) / width, 1);

    FileWriter out(stdout);
    for (size_t index = 0; index < shown.size(); ++index) {
        out.write(index % columns == 0 ? "\n" : std::string(width - shown[index - 1].size(), ' '));
        out.write(shown[index]);
    }
    if (shown.size() < choices.size())
        out.print("\nand {} more", choices.size() - shown.size());
    out.write("\n");
}

} // namespace smm::cli
