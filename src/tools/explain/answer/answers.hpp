// SPDX-License-Identifier: GPL-2.0
// The answer to each kind of report, without its summary.
#pragma once

#include "tools/explain/answer/findings.hpp"

namespace smm::tools::explain {

// A failure, a stall or a kill in the page allocator.
Answer answer_page_request(const Findings& findings);

Answer answer_cgroup(const Findings& findings);
Answer answer_vmalloc(const Findings& findings, const VmallocRequest& request);
Answer answer_cma(const Findings& findings, const CmaRequest& request);
Answer answer_slab(const SlabRequest& request);

} // namespace smm::tools::explain
