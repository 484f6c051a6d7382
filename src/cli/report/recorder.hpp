// SPDX-License-Identifier: GPL-2.0
#pragma once

#include <deque>

#include "cli/process_host.hpp"
#include "cli/report/block_tree.hpp"
#include "cli/report/tracks.hpp"
#include "console/script.hpp"

namespace smm::cli {

// Runs a scenario, and keeps what each step said and left behind. A step is one
// command, or a whole description from `machine` to `boot`.
class Recorder : Pinned {
public:
    // Thorough looks at the whole machine after each step, and not only at what events
    // point to. It is slower, and the tests hold the two to the same result.
    enum class Care : u8 { Usual, Thorough };

    Recorder(std::string name, Text scenario, Care care = Care::Usual);

    Outcome outcome() const { return outcome_; }

    // "NAME:LINE: expected ...", or empty if all was Fine.
    const std::string& complaint() const { return complaint_; }

    // page/recording.js describes it.
    std::string json() const;

private:
    // A machine, from its boot to the next.
    struct Life {
        JsonList facts;
        Tracks tracks;
    };

    // Sorts what a Script writes.
    struct Said final : Writer {
        void write(Text text) override;

        std::string story;
        std::string reply;
        std::string afterwards;
    };

    void read_lines(Text scenario);
    void run(Text scenario);
    void after_line(u64 number);
    void begin_life();
    void end_step(u64 last_line);
    std::string ids_of_lines(Text text);

    std::string name_;
    Care care_;
    std::vector<std::string> lines_;
    Strings strings_;
    BlockTree tree_{strings_};
    std::deque<Life> lives_;
    JsonList steps_;
    size_t step_count_ = 0;
    Outcome outcome_ = Outcome::Fine;
    std::string complaint_;

    Changes changes_; // outlives the host's machine
    ProcessHost host_;
    const Machine* machine_ = nullptr;
    BlockTree::NodeId root_ = 0;
    u64 first_line_ = 0; // of the step under way; 0 between steps
    Said said_;
};

} // namespace smm::cli
