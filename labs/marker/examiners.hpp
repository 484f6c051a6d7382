// SPDX-License-Identifier: GPL-2.0
// Each listens while a recording of Linux plays, and puts every decision of one kind to the piece.
#pragma once

#include <memory>

#include "console/console.hpp"
#include "sheet.hpp"

namespace lab {

class Examiner : public smm::PageObserver {
public:
    Examiner(smm::Console& console, const std::vector<std::string>& parts)
        : sheet(parts), console_(console)
    {}
    virtual ~Examiner() = default;

    Sheet sheet;

protected:
    const smm::PageAllocator& pages() const { return console_.pages(); }
    Block plain(smm::Block block) const
    {
        return {pages().memmap().pfn_of(*block.head).value, int(block.order.value)};
    }

private:
    smm::Console& console_;
};

// It throws if there is no such lab, or the piece lacks its function.
std::unique_ptr<Examiner> examiner_for(const std::string& name, smm::Console& console);

} // namespace lab
