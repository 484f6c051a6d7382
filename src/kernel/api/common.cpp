// SPDX-License-Identifier: GPL-2.0
#include "kernel/api/common.hpp"

#include "kernel/api/log.h"

namespace smm::api {
namespace {

#define SAME_GFP_BIT(host, name, bit) static_assert(u32(GfpFlag::name) == 1U << (bit));
#define SAME_SLAB_BIT(host, name, bit) static_assert(u32(SlabFlag::name) == 1U << (bit));
SMM_GFP_FLAGS(SAME_GFP_BIT)
SMM_SLAB_FLAGS(SAME_SLAB_BIT)

using Complaint = FixedText<400>;

} // namespace

constinit Relaxed<Machine*> open_machine;
constinit Relaxed<unsigned> first_unshared_cpu;

Result<Machine*> attached_machine()
{
    if (Machine* machine = open_machine.get())
        return machine;
    return Error(Cause::Invalid, "the machine has no users; call shadow_attach() first");
}

Result<Request> checked_request(Order order, Gfp gfp, int nid, CpuId cpu)
{
    const PageAllocator& pages = TRY(attached_machine())->pages();
    Request request = pages.request_from(cpu, order, gfp);
    if (nid < -1)
        return Error(Cause::NotFound, "there is no node {}", nid);
    if (nid != -1)
        request.node = {static_cast<unsigned>(nid)};
    TRY(pages.validate(request));
    return request;
}

// Linux: GFP_SLAB_BUG_MASK.
Result<ObjectRequest> checked_object_request(Gfp gfp, int nid, CpuId cpu, u64 caller)
{
    const Request request = TRY(checked_request({}, gfp, nid, cpu));
    if (gfp.any(GfpFlag::Dma32 | GfpFlag::HighMem))
        return Error(Cause::Invalid, "objects can't be had with __GFP_DMA32 or __GFP_HIGHMEM");
    return ObjectRequest{.cpu = cpu,
                         .gfp = gfp,
                         .node = nid != -1 ? std::optional(request.node) : std::nullopt,
                         .caller = caller};
}

void log_refusal(const char* call, const Error& error)
{
    Complaint complaint;
    error.describe(complaint);
    smm_api_log(call, complaint.c_str());
}

void FaultWatch::log_latest(const char* call)
{
    const SlabFault fault = open_machine.get()->slabs().faults().latest();
    Complaint complaint;
    fault.describe(complaint);
    if (fault.allocated.caller != 0)
        complaint.print(" allocated_in={}", name_of_caller(fault.allocated.caller).data());
    if (fault.freed.caller != 0 && fault.freed.step > fault.allocated.step)
        complaint.print(" freed_in={}", name_of_caller(fault.freed.caller).data());
    smm_api_log(call, complaint.c_str());
}

CallerName name_of_caller(u64 caller)
{
    CallerName name{};
    smm_api_name_caller(caller, name.data(), name.size());
    return name;
}

} // namespace smm::api

void smm_api_open(smm_machine* machine, unsigned possible_cpus)
{
    const unsigned cpus = smm::machine_of(machine).pages().cpus();
    smm::api::first_unshared_cpu.set(possible_cpus > cpus ? possible_cpus - cpus : 0);
    smm::api::open_machine.set(&smm::machine_of(machine));
}

void smm_api_close()
{
    smm::api::open_machine.set(nullptr);
}
