// SPDX-License-Identifier: GPL-2.0
#pragma once

#include "core/base/memory.hpp"
#include "core/page/layout.hpp"

namespace smm {

// Which pfns have a descriptor, and how a pfn finds its own. The memory model
// decides how many arrays there are, and so how much of a hole is paid for.
//
//   pfns           [ node 0 ][ hole ][ node 0 ][ hole ][ node 1 ]
//   flat           [                                            ]   one array
//   discontiguous  [                          ]        [        ]   one for each node
//   sparse         [   ][   ]        [   ][   ]        [   ][   ]   one for each section
//
// The arrays lie end to end, so each descriptor has an index among all of them.
// Every array holds whole blocks of max_order.
//
// Linux: include/asm-generic/memory_model.h.
class DescriptorArrays {
public:
    struct Array {
        PfnRange pfns;
        size_t first = 0; // the index of its first descriptor
        u32 number = 0;   // of its section or node
    };

    // The pages that the arrays of `layout` describe, up to the end of its memory.
    static Pages pages_to_back(const Layout& layout);

    Result<> init(const Layout& layout);

    MemoryModel model() const { return model_; }
    Order section_order() const { return section_order_; }
    std::span<const Array> all() const { return arrays_; }
    size_t descriptors() const { return descriptors_; }

    // Null if `pfn` has no descriptor. Linux: pfn_valid().
    const Array* holding(Pfn pfn) const;

    // Linux: page_to_pfn().
    Pfn pfn_of(size_t index) const;

private:
    static constexpr u32 absent = ~0U;

    const Array* choose_for(Pfn pfn) const;
    const Array& array_of(size_t index) const;

    MemoryModel model_ = MemoryModel::Sparse;
    Order section_order_;
    size_t descriptors_ = 0;
    Vector<Array> arrays_;         // by pfn
    Vector<u32> array_of_section_; // only if sparse. Linux: mem_section[]
};

} // namespace smm
