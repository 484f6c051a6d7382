// SPDX-License-Identifier: GPL-2.0
// The page calls of calls.h.
#include "kernel/api/common.hpp"

using namespace smm;
using namespace smm::api;

namespace {

// It may be any pointer at all, and is not dereferenced.
Page* page_of(const shadow_page* handle)
{
    return reinterpret_cast<Page*>(const_cast<shadow_page*>(handle));
}

// Null unless `handle` is one of its descriptors.
const PageAllocator* allocator_of(const shadow_page* handle)
{
    const Machine* machine = open_machine.get();
    if (machine == nullptr || !machine->pages().memmap().is_descriptor(handle))
        return nullptr;
    return &machine->pages();
}

// The console and vmalloc mark their blocks, and a module can't.
bool has_other_owner(const Page& page)
{
    return page.owner_data.peek() != 0 && page.state() == PageState::Allocated;
}

Result<Page*> own_page(const shadow_page* handle)
{
    const Memmap& memmap = TRY(attached_machine())->pages().memmap();
    if (!memmap.is_descriptor(handle))
        return Error(Cause::Invalid, "{}", Misuse::NotOurs);
    Page& page = *page_of(handle);
    if (const Page& head = memmap.head_of(page); has_other_owner(head))
        return Error(Cause::Invalid, "pfn {}: wrong owner: the page belongs to {}",
                     memmap.pfn_of(page), Vmalloc::address_of(head) ? "an area" : "the console");
    return &page;
}

Result<Page*> alloc_checked(Order order, Gfp gfp, int nid, CpuId cpu)
{
    const Request request = TRY(checked_request(order, gfp, nid, cpu));
    return open_machine.get()->pages().alloc(request);
}

[[gnu::cold, gnu::noinline]] void log_bad_free(const shadow_page* handle, Misuse misuse)
{
    Result<Page*> page = own_page(handle);
    log_refusal("shadow_free_pages",
                page.ok() ? Error(Cause::Invalid, "pfn {}: {}", smm_api_page_to_pfn(handle), misuse)
                          : page.error());
}

[[gnu::noinline]] void free_checked(shadow_page* page, unsigned order, unsigned cpu)
{
    Misuse misuse = Misuse::WrongOwner;
    if (allocator_of(page) != nullptr && !has_other_owner(*page_of(page)))
        misuse = open_machine.get()->pages().free(page_of(page), {order}, {cpu});
    if (misuse != Misuse::None)
        log_bad_free(page, misuse);
}

Result<bool> get_page(const shadow_page* handle)
{
    Page& page = *TRY(own_page(handle));
    TRY(open_machine.get()->pages().get(page));
    return true;
}

} // namespace

shadow_page* smm_api_alloc_pages(unsigned gfp_bits, unsigned order, unsigned cpu)
{
    // A mask with none of these can't contradict itself.
    constexpr Gfp needs_checking = GfpFlag::Dma | GfpFlag::Dma32 | GfpFlag::Reclaimable;

    const Gfp gfp(gfp_bits);
    Machine* machine = open_machine.get();
    if (machine == nullptr || gfp.any(needs_checking) ||
        order > machine->pages().geometry().max_order.value) [[unlikely]]
        return smm_api_alloc_pages_node(-1, gfp_bits, order, cpu);

    PageAllocator& pages = machine->pages();
    if (Page* page = pages.alloc_easily({order}, gfp, {cpu}, pages.node_of({cpu}))) [[likely]]
        return handle_of(page);
    return smm_api_alloc_pages_node(-1, gfp_bits, order, cpu);
}

[[gnu::noinline]] shadow_page* smm_api_alloc_pages_node(int nid, unsigned gfp, unsigned order,
                                                        unsigned cpu)
{
    return handle_of(
        or_refused("shadow_alloc_pages", alloc_checked({order}, Gfp(gfp), nid, {cpu})));
}

void smm_api_free_pages(shadow_page* handle, unsigned order, unsigned cpu)
{
    Machine* machine = open_machine.get();
    Page* page = page_of(handle);
    if (machine == nullptr || !machine->pages().memmap().is_descriptor(page) ||
        page->owner_data.peek() != 0 || !machine->pages().free_easily(*page, {order}, {cpu}))
        [[unlikely]]
        free_checked(handle, order, cpu);
}

bool smm_api_get_page(shadow_page* page)
{
    return or_refused("shadow_get_page", get_page(page));
}

void* smm_api_page_address(const shadow_page* page)
{
    const PageAllocator* pages = allocator_of(page);
    return pages != nullptr ? pages->memmap().address_of(*page_of(page)) : nullptr;
}

long smm_api_page_to_pfn(const shadow_page* page)
{
    const PageAllocator* pages = allocator_of(page);
    return pages != nullptr ? pages->memmap().pfn_of(*page_of(page)).value : -1;
}

int smm_api_page_to_nid(const shadow_page* page)
{
    const PageAllocator* pages = allocator_of(page);
    if (pages == nullptr)
        return -1;
    const Zone* zone = pages->zone_spanning(pages->memmap().pfn_of(*page_of(page)));
    return zone != nullptr ? static_cast<int>(zone->node().value) : -1;
}

shadow_page* smm_api_virt_to_page(const void* address)
{
    const Machine* machine = open_machine.get();
    return machine != nullptr ? handle_of(machine->pages().memmap().page_at(address)) : nullptr;
}

shadow_page* smm_api_pfn_to_page(unsigned long pfn)
{
    const Machine* machine = open_machine.get();
    const Pfn wanted{static_cast<Pages>(pfn)};
    if (machine == nullptr || machine->pages().zone_spanning(wanted) == nullptr)
        return nullptr;
    return handle_of(machine->pages().memmap().find(wanted));
}
