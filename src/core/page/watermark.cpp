// SPDX-License-Identifier: GPL-2.0
#include "core/page/watermark.hpp"

namespace smm {
namespace {

Refusal why_too_few(const WatermarkCheck& check)
{
    if (check.usable() > check.floor() - check.lowmem_reserve)
        return Refusal::LowmemReserve;
    if (check.usable() + check.cma > check.floor())
        return Refusal::CmaOnly;
    if (check.usable() + check.highatomic > check.floor())
        return Refusal::HighatomicReserve;
    if (check.usable() + check.cma + check.highatomic > check.floor())
        return check.cma >= check.highatomic ? Refusal::CmaOnly : Refusal::HighatomicReserve;
    return Refusal::BelowWatermark;
}

Refusal why_no_block(const FreeMemory& memory, Order order, AllocFlags flags)
{
    const bool in_highatomic = !memory.highatomic_orders.from(order).empty();
    const bool in_cma = !memory.cma_orders.from(order).empty();

    if (!memory.ordinary_orders.from(order).empty() || (in_cma && flags.has(AllocFlag::Cma)) ||
        (in_highatomic && may_take_highatomic(flags)))
        return Refusal::None;
    if (in_highatomic)
        return Refusal::HighatomicReserve;
    if (in_cma)
        return Refusal::CmaOnly;
    return order.value > 0 && memory.total >= order.pages() ? Refusal::Fragmented
                                                            : Refusal::BelowWatermark;
}

void print_term(Writer& out, Text sign, Pages pages, Text meaning)
{
    if (pages != 0)
        out.print(" {} {} {}", sign, pages, meaning);
}

} // namespace

Text name_of(Refusal refusal)
{
    static constexpr Text names[] = {"would-succeed",      "below-watermark", "lowmem-reserve",
                                     "highatomic-reserve", "cma-only",        "fragmented"};
    return names[static_cast<size_t>(refusal)];
}

Refusal diagnose(const WatermarkCheck& check, const FreeMemory& memory, Order order,
                 AllocFlags flags)
{
    if (!check.has_enough() && !flags.has(AllocFlag::NoWatermarks))
        return why_too_few(check);
    return why_no_block(memory, order, flags);
}

void print_sum(Writer& out, const WatermarkCheck& check, Text mark_name)
{
    out.print("free {}", check.free);
    print_term(out, "-", check.rounding, "rounding");
    print_term(out, "-", check.highatomic, "highatomic");
    print_term(out, "-", check.cma, "CMA");
    if (check.usable() != check.free)
        out.print(" = {}", check.usable());

    out.print(" {} {} {}", check.has_enough() ? ">" : "<=", mark_name, check.mark);
    print_term(out, "-", check.allowance, "allowance");
    print_term(out, "+", check.lowmem_reserve, "lowmem_reserve");
    if (check.allowance != 0 || check.lowmem_reserve != 0)
        out.print(" = {}", check.floor());
}

} // namespace smm
