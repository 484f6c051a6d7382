// SPDX-License-Identifier: GPL-2.0
#include "core/page/referee.hpp"

namespace smm {

Referee::Referee(const PolicyKind& kind, FreeAreas& areas, const Memmap& memmap, ZoneId zone,
                 const PageEvents& events)
    : kind_(kind), areas_(areas), memmap_(memmap), zone_(zone), events_(events)
{}

Result<> Referee::init(const Relaxed<Pages>& managed)
{
    free_pages_ = TRY(Vector<Relaxed<Pages>>::zeroed(memmap_.pageblocks()));
    policy_ = kind_.make(room_.data(), FreeView(areas_, memmap_, free_pages_, managed));
    areas_.listen_to(*this);
    return {};
}

MigrateType Referee::type_for(MigrateType asked)
{
    const MigrateType type = policy_->type_for(asked);
    return require(is_ordinary(type), "gave a request a type that has no per-CPU list") ? type
                                                                                        : asked;
}

std::optional<Block> Referee::choose(Order order, MigrateType type)
{
    const std::optional<Block> block = policy_->choose(order, type);
    if (!block || !can_serve(*block, order) ||
        !require(memmap_.type_of(*block->head) == type, "chose a block of another migrate type"))
        return {};
    events_.emit<event::PolicyDecided>(kind_.name, event::PolicyDecided::What::Block, *block);
    return block;
}

std::optional<Loan> Referee::borrow(Order order, MigrateType type)
{
    const std::optional<Loan> loan = policy_->borrow(order, type);
    if (!loan || !can_serve(loan->block, order) ||
        !require(is_ordinary(memmap_.type_of(*loan->block.head)),
                 "borrowed from a pageblock that is set aside"))
        return {};
    events_.emit<event::PolicyDecided>(kind_.name, event::PolicyDecided::What::Loan, loan->block);
    return loan;
}

// One is for the caller.
Pages Referee::blocks_to_fetch(Pages of_linux, Order order, Pages held) const
{
    const std::optional<Pages> most = policy_->most_per_cpu();
    return most ? min(of_linux, 1 + (max(*most - held, 0) >> order.value)) : of_linux;
}

bool Referee::may_cache(Block block, MigrateType type, Pages held) const
{
    if (held <= policy_->most_per_cpu().value_or(held) &&
        (!is_ordinary(type) || policy_->may_cache(block, type)))
        return true;
    events_.emit<event::PolicyDecided>(kind_.name, event::PolicyDecided::What::NoCaching, block);
    return false;
}

std::optional<ListEnd> Referee::end_for(Block block, MigrateType type)
{
    return is_ordinary(type) ? policy_->end_for(block, type) : std::nullopt;
}

void Referee::count_free(Block block, Pages sign)
{
    const Pages step = min(block.order, memmap_.geometry().pageblock_order).pages();
    for (Page* head = block.head; head != block.end(); head += step)
        free_pages_[memmap_.pageblock_index(*head)].add(sign * step);
}

bool Referee::can_serve(Block block, Order order)
{
    return require(memmap_.is_descriptor(block.head) && block.order <= order_limit &&
                       block.head->tag() == BlockTag(PageState::Free, block.order, zone_),
                   "chose something that is not a whole free block of its zone") &&
           require(block.order >= order, "chose a block that is too small");
}

bool Referee::require(bool holds, const char* foul)
{
    if (!holds)
        foul_.set(foul);
    return holds;
}

Result<> Referee::verdict() const
{
    if (const char* foul = foul_.get())
        return Error(Cause::Corrupt, "policy {} {}; Linux's rule was used instead", kind_.name,
                     foul);
    return {};
}

} // namespace smm
