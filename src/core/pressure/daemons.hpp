// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/pressure/kswapd.hpp"

namespace smm {

// kswapd and kcompactd for each node. Waking one only leaves a note. The notes
// are acted on by threads, if those were started, and else in run_pending().
class Daemons : Pinned {
public:
    explicit Daemons(Vm& vm) : vm_(vm) {}
    ~Daemons() { stop_threads(); }

    Result<> init();
    Result<> start_threads();
    void stop_threads();
    bool have_threads() const { return threaded_.get(); }

    // Safe in an interrupt. Linux: wakeup_kswapd().
    void wake_kswapd(NodeId node, Need need, Gfp gfp);

    // Does the daemons' work now, unless they have threads.
    void run_pending();

private:
    // The needs that have come in since the daemon last looked.
    class Inbox {
    public:
        // True if it was empty.
        bool post(Need need);
        bool has_post() const { return bits_.get() != 0; }

        // The largest order and the highest zone among them.
        std::optional<Need> collect();

    private:
        static constexpr unsigned first_zone_bit = 16;
        Atomic<u32> bits_;
    };

    class NodeDaemons {
    public:
        void attach(Daemons& all, const Node& node);
        Result<> start_threads();
        void join_threads();
        void wake_kswapd(Need need, Gfp gfp);
        void serve_kswapd();
        void serve_kcompactd();

    private:
        void wake_kcompactd(Need need);
        void kswapd_main();
        void kcompactd_main();

        Daemons* all_ = nullptr;
        const Node* node_ = nullptr;
        Inbox kswapd_inbox_;
        Inbox kcompactd_inbox_;
        Thread kswapd_;
        Thread kcompactd_;
    };

    void notify();

    // False once the threads are to stop.
    bool wait_for(const Inbox& inbox);

    Vm& vm_;
    WaitQueue queue_;
    Atomic<bool> threaded_;
    Atomic<bool> pending_;
    std::array<NodeDaemons, max_nodes> nodes_;
};

} // namespace smm
