// SPDX-License-Identifier: GPL-2.0
#include "core/pressure/daemons.hpp"

namespace smm {

bool Daemons::Inbox::post(Need need)
{
    const u32 bits = 1U << need.order.value | 1U << (first_zone_bit + index_of(need.highest_zone));
    return bits_.set_bits(bits) == 0;
}

std::optional<Need> Daemons::Inbox::collect()
{
    const u32 bits = bits_.exchange(0);
    if (bits == 0)
        return std::nullopt;
    return Need{OrderSet(bits % (1U << first_zone_bit)).largest(),
                all_zone_types[std::bit_width(bits >> first_zone_bit) - 1]};
}

void Daemons::NodeDaemons::attach(Daemons& all, const Node& node)
{
    all_ = &all;
    node_ = &node;
}

Result<> Daemons::NodeDaemons::start_threads()
{
    FixedText<15> name;
    name.print("kswapd{}", node_->id);
    TRY(kswapd_.start<&NodeDaemons::kswapd_main>(*this, name.c_str()));
    name.clear();
    name.print("kcompactd{}", node_->id);
    return kcompactd_.start<&NodeDaemons::kcompactd_main>(*this, name.c_str());
}

void Daemons::NodeDaemons::join_threads()
{
    kswapd_.join();
    kcompactd_.join();
}

void Daemons::NodeDaemons::wake_kswapd(Need need, Gfp gfp)
{
    const bool hopeless = all_->vm_.node(node_->id).hopeless.get();
    if (hopeless || (is_balanced(*node_, need) && boost_of(*node_, need) == 0)) {
        // Reclaim won't help. A caller that can't compact for itself needs kcompactd.
        if (!gfp.has(GfpFlag::DirectReclaim))
            wake_kcompactd(need);
    } else if (kswapd_inbox_.post(need)) {
        all_->vm_.events.emit(event::KswapdWoken{node_->id, need.order});
        all_->notify();
    }
}

void Daemons::NodeDaemons::wake_kcompactd(Need need)
{
    if (needs_compaction(all_->vm_, *node_, need) && kcompactd_inbox_.post(need))
        all_->notify();
}

void Daemons::NodeDaemons::serve_kswapd()
{
    std::optional<Need> need = kswapd_inbox_.collect();
    if (!need)
        return;
    const bool boosted = boost_of(*node_, *need) > 0;
    run_kswapd(all_->vm_, *node_, *need);

    // A boost means that somebody found no empty pageblock.
    if (boosted)
        need->order = max(need->order, all_->vm_.pages.geometry().pageblock_order);
    wake_kcompactd(*need);
}

void Daemons::NodeDaemons::serve_kcompactd()
{
    if (const std::optional<Need> need = kcompactd_inbox_.collect())
        run_kcompactd(all_->vm_, *node_, *need);
}

void Daemons::NodeDaemons::kswapd_main()
{
    while (all_->wait_for(kswapd_inbox_))
        serve_kswapd();
}

void Daemons::NodeDaemons::kcompactd_main()
{
    while (all_->wait_for(kcompactd_inbox_))
        serve_kcompactd();
}

Result<> Daemons::init()
{
    for (const Node* node : vm_.pages.nodes())
        nodes_[node->id.value].attach(*this, *node);
    return queue_.init();
}

Result<> Daemons::start_threads()
{
    threaded_.set(true);
    for (const Node* node : vm_.pages.nodes()) {
        if (Result<> started = nodes_[node->id.value].start_threads(); !started.ok()) {
            stop_threads();
            return started;
        }
    }
    return {};
}

void Daemons::stop_threads()
{
    if (!threaded_.exchange(false))
        return;
    queue_.wake_all();
    for (NodeDaemons& node : nodes_)
        node.join_threads();
}

void Daemons::wake_kswapd(NodeId node, Need need, Gfp gfp)
{
    nodes_[node.value].wake_kswapd(need, gfp);
}

void Daemons::run_pending()
{
    if (!pending_.get() || have_threads())
        return;
    pending_.set(false);
    for (const Node* node : vm_.pages.nodes()) {
        nodes_[node->id.value].serve_kswapd();
        nodes_[node->id.value].serve_kcompactd();
    }
}

void Daemons::notify()
{
    pending_.set(true);
    if (have_threads())
        queue_.wake_all();
}

bool Daemons::wait_for(const Inbox& inbox)
{
    smm_host_yield();
    queue_.wait_until([&] { return inbox.has_post() || !have_threads(); });
    return have_threads();
}

} // namespace smm
