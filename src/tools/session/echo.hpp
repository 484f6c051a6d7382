// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "console/script.hpp"

namespace smm::tools {

// Shows a scenario's own text among its replies: comments after `##`, and commands after `#>`.
// As with narration, every line starts with `#`, so the replies can still be picked out.
//
// It keeps back what a lesson does not say aloud: its panels, hint, answer and check.
class Echo final : public LineListener {
public:
    explicit Echo(Writer& out) : out_(out) {}

    void before_line(Text command, Text comment) override;

private:
    bool keeps_back(Text prose);
    void print(Text mark, Text text, Text comment = {});

    Writer& out_;
    bool started_ = false;
    bool gap_due_ = false;
    bool asked_ = false;
    bool in_spoiler_ = false;
};

} // namespace smm::tools
