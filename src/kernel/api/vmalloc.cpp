// SPDX-License-Identifier: GPL-2.0
// The vmalloc and kvmalloc calls of calls.h.
#include "core/vmalloc/kvmalloc.hpp"
#include "kernel/api/common.hpp"

using namespace smm;
using namespace smm::api;

namespace {

Result<AreaRequest> checked_area_request(size_t size, Gfp gfp, int nid, CpuId cpu)
{
    return AreaRequest{
        .bytes = size, .pages = TRY(checked_request({}, gfp, nid, cpu)), .names_node = nid != -1};
}

Result<void*> vmalloc_checked(size_t size, Gfp gfp, int nid, CpuId cpu, u64 caller)
{
    AreaRequest request = TRY(checked_area_request(size, gfp, nid, cpu));
    const CallerName name = name_of_caller(caller);
    request.caller = name.data();
    return TRY(open_machine.get()->vmalloc().alloc(request)).memory;
}

Result<void*> kvmalloc_checked(size_t size, Gfp gfp, int nid, CpuId cpu, u64 caller)
{
    TRY(checked_object_request(gfp, nid, cpu));
    AreaRequest request = TRY(checked_area_request(size, gfp, nid, cpu));

    // Finding a symbol is slow, and only an area has use for it.
    const bool may_be_area = fallback_for(request) == Fallback::Allowed;
    const CallerName name = may_be_area ? name_of_caller(caller) : CallerName();
    request.caller = name.data();
    Machine& machine = *open_machine.get();
    return kvmalloc(machine.slabs(), machine.vmalloc(), request);
}

// True if it left something to purge.
Result<bool> vfree(const void* address, bool later, CpuId cpu)
{
    if (address == nullptr)
        return false;
    Vmalloc& vmalloc = TRY(attached_machine())->vmalloc();
    TRY(later ? vmalloc.free_later(address) : vmalloc.free(address, cpu));
    return later;
}

} // namespace

void* smm_api_vmalloc(unsigned long size, unsigned gfp, int nid, unsigned cpu, unsigned long caller)
{
    return or_refused("shadow_vmalloc", vmalloc_checked(size, gfp_of(gfp), nid, {cpu}, caller));
}

void* smm_api_kvmalloc(unsigned long size, unsigned gfp, int nid, unsigned cpu,
                       unsigned long caller)
{
    const FaultWatch watch("shadow_kvmalloc");
    return or_refused("shadow_kvmalloc", kvmalloc_checked(size, gfp_of(gfp), nid, {cpu}, caller));
}

bool smm_api_vfree(const void* address, bool later, unsigned cpu)
{
    return or_refused("shadow_vfree", vfree(address, later, {cpu}));
}

bool smm_api_kvfree(const void* address, bool later, unsigned cpu, unsigned long caller)
{
    const Machine* machine = open_machine.get();
    if (machine == nullptr || !is_for_kfree(machine->pages().memmap(), address))
        return or_refused("shadow_kvfree", vfree(address, later, {cpu}));
    smm_api_kfree(address, caller, smm_api_kmalloc_cpu(cpu));
    return false;
}

void smm_api_purge(unsigned cpu)
{
    if (Machine* machine = open_machine.get())
        machine->vmalloc().purge({cpu});
}

shadow_page* smm_api_vmalloc_to_page(const void* address)
{
    Machine* machine = open_machine.get();
    return machine != nullptr ? handle_of(machine->vmalloc().page_at(address)) : nullptr;
}
