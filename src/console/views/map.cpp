// SPDX-License-Identifier: GPL-2.0
// A picture of memory in letters. A row of one migrate type ends with its name.
// Any other has its types in a row beneath.
//
//      0 |AAAAAAAAp.......| Unmovable
//   1024 |SSs.....NNNNNNn.|
//   type |UUUUUUUUMMMMMMMM|
#include "console/views/map.hpp"

#include "console/views/page_use.hpp"
#include "console/views/views.hpp"

namespace smm {
namespace {

constexpr Pages cells_per_row = 64;
constexpr Pages cells_per_zone = 512;
constexpr char no_type = ' ';

template <size_t Size>
size_t commonest(const std::array<Pages, Size>& counts, size_t from, size_t to)
{
    size_t best = from;
    for (size_t index = from; index < to; ++index)
        best = counts[index] > counts[best] ? index : best;
    return best;
}

// The pages that one letter stands for.
struct Cell {
    std::array<Pages, page_use_looks.size()> uses{};
    std::array<Pages, all_migrate_types.size()> types{};
    Pages present = 0;

    // One page in use is enough to show, since it is enough to stop a merge.
    char use_letter() const
    {
        if (present == 0)
            return page_use_looks[size_t(PageUse::Hole)].letter;
        const size_t use = commonest(uses, size_t(PageUse::PerCpu), size_t(PageUse::Hole));
        if (uses[use] == 0)
            return page_use_looks[size_t(PageUse::Free)].letter;
        return letter_for(page_use_looks[use].letter, uses[use]);
    }

    char type_letter() const
    {
        const size_t type = commonest(types, 0, types.size());
        return present == 0 ? no_type : letter_for(migrate_type_letters[type], types[type]);
    }

    char letter_for(char capital, Pages pages) const
    {
        return pages == present ? capital : to_lower(capital);
    }
};

// It takes no lock: blocks may change while they are counted.
Result<Cell> survey(const Memmap& memmap, PfnRange pfns)
{
    Cell cell;
    for (unsigned steps = 1; pfns.pages() > 0; ++steps) {
        Page* page = memmap.find(pfns.start);
        const Page* head = page != nullptr ? &memmap.head_of(*page) : nullptr;
        const Order stride = head != nullptr ? min(head->order(), memmap.geometry().pageblock_order)
                                             : memmap.section_order();
        const Pfn end = min(Pfn{round_up(pfns.start.value + 1, stride.pages())}, pfns.end);
        if (head != nullptr && head->state() != PageState::Hole) {
            cell.uses[size_t(use_of(*head))] += end - pfns.start;
            cell.types[index_of(memmap.type_of(*page))] += end - pfns.start;
            cell.present += end - pfns.start;
        }
        pfns.start = end;
        if (steps % 1024 == 0)
            TRY(yield());
    }
    return cell;
}

PfnRange overlap(PfnRange one, PfnRange other)
{
    return {max(one.start, other.start), min(one.end, other.end)};
}

// Empty unless all the memory in the row has one type.
Text only_type(Text letters)
{
    for (const MigrateType type : all_migrate_types) {
        size_t matches = 0;
        size_t blanks = 0;
        for (const char letter : letters) {
            matches += letter == migrate_type_letters[index_of(type)] ? 1 : 0;
            blanks += letter == no_type ? 1 : 0;
        }
        if (matches + blanks == letters.size())
            return matches > 0 ? name_of(type) : "no memory";
    }
    return {};
}

Result<> print_row(Writer& out, const Memmap& memmap, PfnRange row, Pages scale)
{
    FixedText<cells_per_row> uses;
    FixedText<cells_per_row> types;
    for (Pfn pfn{round_down(row.start.value, scale)}; pfn < row.end; pfn = pfn + scale) {
        const Cell cell = TRY(survey(memmap, overlap(row, {pfn, pfn + scale})));
        const char use = cell.use_letter();
        const char type = cell.type_letter();
        uses.write({&use, 1});
        types.write({&type, 1});
    }

    out.print("{:10} |{}|", row.start, uses.view());
    if (const Text type = only_type(types.view()); !type.empty())
        out.print(" {}\n", type);
    else
        out.print("\n{:10} |{}|\n", "type", types.view());
    return yield();
}

void print_scale(Writer& out, Pages scale)
{
    constexpr std::array units{"KiB", "MiB", "GiB"};
    size_t unit = 0;
    i64 size = to_kib(scale);
    for (; size >= 1024 && unit + 1 < units.size(); size /= 1024)
        ++unit;
    out.print("a letter is {} page{} ({} {})\n", scale, scale == 1 ? "" : "s", size, units[unit]);
}

Result<> print_zone(Writer& out, const Zone& zone, PfnRange pfns, Pages most_cells)
{
    Pages scale = 1;
    while (scale * most_cells < pfns.pages())
        scale *= 2;

    out.print("Node {}, zone {}: {} of {} pages free; ", zone.node(), zone.type(),
              zone.free_pages(), zone.managed());
    print_scale(out, scale);
    const Pages row_pages = scale * cells_per_row;
    for (Pfn pfn{round_down(pfns.start.value, scale)}; pfn < pfns.end; pfn = pfn + row_pages)
        TRY(print_row(out, zone.memmap(), overlap(pfns, {pfn, pfn + row_pages}), scale));
    out.write("\n");
    return {};
}

void print_legend(Writer& out)
{
    out.write("pages:");
    for (const PageUseLook& look : page_use_looks)
        out.print("  {} {}", Text(&look.letter, 1), look.name);
    out.write("\ntypes:");
    for (const MigrateType type : all_migrate_types)
        out.print("  {} {}", Text(&migrate_type_letters[index_of(type)], 1), type);
    out.write("\nA small letter means only some of the pages. `map pfn=N pages=N` looks closer.\n");
}

Result<> print_zones(Machine& machine, PfnRange pfns, Pages most_cells, Writer& out)
{
    for (const Zone* zone : machine.pages().zones()) {
        if (const PfnRange part = overlap(zone->pfns(), pfns); part.pages() > 0)
            TRY(print_zone(out, *zone, part, most_cells));
    }
    print_legend(out);
    return {};
}

} // namespace

Result<> print_map(Machine& machine, Writer& out)
{
    return print_zones(machine, {{}, machine.pages().layout().end()}, cells_per_zone, out);
}

Result<> print_map_of(Machine& machine, PfnRange pfns, Writer& out)
{
    return print_zones(machine, pfns, most_single_pages, out);
}

} // namespace smm
