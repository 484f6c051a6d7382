// SPDX-License-Identifier: GPL-2.0
#include "cli/mapped_region.hpp"

#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

namespace smm::cli {

Result<MappedRegion> MappedRegion::create(u64 bytes)
{
    const int file = memfd_create("shadowmm", MFD_CLOEXEC);
    void* memory = MAP_FAILED;
    if (file >= 0 && ftruncate(file, static_cast<off_t>(bytes)) == 0)
        memory = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_NORESERVE, file, 0);
    const int failure = errno;
    if (file >= 0)
        close(file);
    if (memory == MAP_FAILED)
        return Error(Cause::NoMemory, "can't map a region of {}M: {}", divide_up(bytes, mib),
                     std::strerror(failure));

    MappedRegion mapped;
    mapped.region_ = {static_cast<std::byte*>(memory), bytes};
    return mapped;
}

MappedRegion::~MappedRegion()
{
    if (!region_.empty())
        munmap(region_.data(), region_.size());
}

} // namespace smm::cli
