// SPDX-License-Identifier: GPL-2.0
// The allocator's own records, field by field, beside the names that Linux 6.12 gives them.
#pragma once

#include "core/machine/machine.hpp"

namespace smm {

void print_struct_page(Machine& machine, Writer& out, Page& page);
void print_struct_zone(Machine& machine, Writer& out, const Zone& zone);
void print_struct_node(Machine& machine, Writer& out, const Node& node);

// The steps by which `pfn` finds its descriptor in this machine's memory model.
void print_pfn_to_page(const Memmap& memmap, Writer& out, Pfn pfn);

} // namespace smm
