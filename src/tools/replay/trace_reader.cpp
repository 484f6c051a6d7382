// SPDX-License-Identifier: GPL-2.0
//   tracefs    tar-91  [001] d..1.  4.100200: mm_page_free: page=... pfn=0x1a2b order=0
//   trace-cmd  tar-91  [001]  4.100200: mm_page_free:         page=... pfn=0x1a2b order=0
//   perf       tar  91 [001]  4.100200: kmem:mm_page_free: page=... pfn=0x1a2b order=0
#include "tools/replay/trace_reader.hpp"

#include "core/base/math.hpp"
#include "tools/text/gfp_names.hpp"
#include "tools/text/tokens.hpp"

namespace smm::tools {
namespace {

using Kind = TraceEvent::Kind;

constexpr size_t most_known_masks = 4096;
constexpr size_t most_unknown_flags = 16;
constexpr u64 most_lost_at_once = u64{1} << 40;

// mm_page_free_batched is not here: each of its pages has an mm_page_free too.
constexpr std::pair<Text, Kind> event_names[] = {
    {"mm_page_alloc", Kind::PageAlloc},
    {"mm_page_free", Kind::PageFree},
    {"kmalloc", Kind::Kmalloc},
    {"kmalloc_node", Kind::Kmalloc},
    {"kmem_cache_alloc", Kind::CacheAlloc},
    {"kmem_cache_alloc_node", Kind::CacheAlloc},
    {"kfree", Kind::ObjectFree},
    {"kmem_cache_free", Kind::ObjectFree},
};

std::optional<u64> to_hex(Text text)
{
    return to_number(after_first(text, text.starts_with("0x") ? 2 : 0), 16);
}

// A pfn is decimal in older kernels.
std::optional<u64> to_hex_or_decimal(Text text)
{
    return text.starts_with("0x") ? to_hex(text) : to_number(text);
}

std::optional<u64> to_pointer(Text text)
{
    return text == "(nil)" || text == "(null)" ? 0 : to_hex(text);
}

Text after(Text text, Text marker)
{
    const size_t at = text.find(marker);
    return at == Text::npos ? Text() : after_first(text, at + marker.size());
}

std::optional<u64> leading_number(Text text)
{
    text = trimmed(text);
    return to_number(first_of(text, text.find_first_not_of("0123456789")));
}

// In the latency format, a CPU's number has its flags after it: "1d..2.".
std::optional<u64> cpu_in(Text word, Text previous)
{
    if (word.starts_with('[') && word.ends_with(']'))
        return to_number(first_of(after_first(word, 1), word.size() - 2));
    const bool follows_task = to_number(after_first(previous, previous.rfind('-') + 1)).has_value();
    if (follows_task && word.size() >= 5 && word.back() != ':' && !to_number(word))
        return leading_number(word);
    return std::nullopt;
}

// A task's name comes first and can look like anything, so later words win.
void read_context(Text prefix, TraceEvent& event)
{
    Text previous;
    for (Text word = take_word(prefix); !word.empty(); word = take_word(prefix)) {
        event.cpu = cpu_in(word, previous).value_or(event.cpu);
        if (word.back() == ':' && word.find('.') != Text::npos)
            event.second = leading_number(word);
        previous = word;
    }
}

// Until its random numbers are ready, a kernel can't hash a pointer and prints none.
const char* why_unreadable(Text line)
{
    if (line.find("ptr=(____ptrval____)") != Text::npos || line.find("ptr=(ptrval)") != Text::npos)
        return "the kernel hid this pointer; write 0 to tracefs's options/hash-ptr";
    return "a field of this event is missing or garbled";
}

// Takes `line` up to and with the first "NAME:" or "kmem:NAME:" that is ours and has fields.
std::optional<Kind> take_event_name(Text& line)
{
    for (Text word = take_word(line); !word.empty(); word = take_word(line)) {
        if (word.starts_with("tracing_mark_write:") || word == "print:")
            break;
        if (word.back() != ':')
            continue;
        word.remove_suffix(1);
        word = after_first(word, word.starts_with("kmem:") ? 5 : 0);
        for (const auto& [name, kind] : event_names) {
            if (word == name)
                return kind;
        }
    }
    return std::nullopt;
}

} // namespace

// The "key=value" words of an event.
class TraceReader::Fields {
public:
    explicit Fields(Text text) : text_(text) {}

    // A null pointer is padded, so blanks may follow the `=`.
    Text operator[](Text key_and_sign) const
    {
        Text rest = after(text_, key_and_sign);
        return take_word(rest);
    }

private:
    Text text_;
};

TraceEvent TraceReader::first(const std::string& trace_name)
{
    if (const std::optional<TraceEvent> event = next())
        return *event;
    if (facts().unreadable > 0)
        throw Failure(facts().first_unreadable);
    throw Failure(trace_name + ": no mm_page_alloc, kmalloc or other kmem event here; expected the "
                               "text of tracefs, `trace-cmd report` or `perf script`");
}

std::optional<TraceEvent> TraceReader::next()
{
    while (const std::optional<Text> line = lines_.next()) {
        if (const std::optional<TraceEvent> event = read_line(*line)) {
            ++facts_.events;
            return event;
        }
    }
    return std::nullopt;
}

std::optional<TraceEvent> TraceReader::read_line(Text line)
{
    Text rest = line;
    const std::optional<Kind> kind = line.starts_with('#') ? std::nullopt : take_event_name(rest);
    if (!kind) {
        read_remark(trimmed(line));
        return std::nullopt;
    }

    TraceEvent event{*kind};
    read_context(first_of(line, line.size() - rest.size()), event);
    const bool of_pages = *kind == Kind::PageAlloc || *kind == Kind::PageFree;
    const Fields fields(rest);
    if (of_pages ? read_page_fields(fields, event) : read_object_fields(fields, event))
        return event;
    if (facts_.unreadable++ == 0)
        facts_.first_unreadable = lines_.failure(why_unreadable(line)).what();
    return std::nullopt;
}

void TraceReader::read_remark(Text line)
{
    const auto lose = [&](std::optional<u64> count) {
        facts_.lost += min(count.value_or(0), most_lost_at_once);
        facts_.uncounted_gaps += count ? 0 : 1;
    };
    if (const Text note = after(line, "[");
        line.starts_with("CPU:") && contains_words(note, "LOST"))
        lose(leading_number(after(note, "LOST")));
    else if (line.starts_with("CPU:") && line.ends_with("EVENTS DROPPED]"))
        lose(leading_number(note));
    else if (const Text count = after(line, "PERF_RECORD_LOST lost"); !count.empty())
        lose(leading_number(count));

    if (const Text entries = after(line, "entries-written:"); !entries.empty()) {
        const u64 kept = leading_number(entries).value_or(0);
        lose(max(leading_number(after(entries, "/")).value_or(0), kept) - kept);
    }
    for (const Text marker : {"#P:", "# nrcpus avail :"}) {
        if (const std::optional<u64> cpus = leading_number(after(line, marker)))
            facts_.cpus = cpus;
    }
    if (line.starts_with("cpus="))
        facts_.cpus = leading_number(after(line, "="));
}

// A failed request has a null page and pfn 0 or, where the fields are raw, pfn -1.
bool TraceReader::read_page_fields(const Fields& fields, TraceEvent& event)
{
    const std::optional<u64> pfn = to_hex_or_decimal(fields[" pfn="]);
    const std::optional<u64> order = to_number(fields[" order="]);
    if (!pfn || !order || *order >= 64)
        return false;
    event.address = *pfn;
    event.order = {static_cast<unsigned>(*order)};
    if (event.kind == Kind::PageFree)
        return true;
    event.failed = *pfn == 0 || *pfn == ~u64{0};
    return read_gfp(fields, event);
}

bool TraceReader::read_object_fields(const Fields& fields, TraceEvent& event)
{
    const std::optional<u64> pointer = to_pointer(fields[" ptr="]);
    event.address = pointer.value_or(0);
    event.cache_name = fields[" name="];
    if (!pointer || event.kind == Kind::ObjectFree)
        return pointer.has_value();

    const std::optional<u64> requested = to_number(fields[" bytes_req="]);
    const std::optional<u64> allocated = to_number(fields[" bytes_alloc="]);
    if (!requested || !allocated)
        return false;
    event.failed = *pointer == 0;
    event.bytes_requested = *requested;
    event.bytes_allocated = *allocated;
    event.node = to_number(fields[" node="]);
    event.call_site =
        std::hash<Text>()(event.cache_name.empty() ? fields[" call_site="] : event.cache_name);
    return read_gfp(fields, event);
}

bool TraceReader::read_gfp(const Fields& fields, TraceEvent& event)
{
    const Text mask = fields[" gfp_flags="];
    if (const auto known = known_masks_.find(mask); known != known_masks_.end()) {
        event.gfp = known->second;
        return true;
    }
    if (mask.empty() || mask.size() > 1024)
        return false;

    // Beside names, a number holds only the bits that the kernel has no name for.
    const std::optional<u64> bits = to_hex_or_decimal(mask);
    if (bits) {
        for (const GfpName& known : gfp_names())
            event.gfp |= Gfp(static_cast<u32>(*bits)) & known.flags;
    }
    for (Text names = bits ? Text() : mask; !names.empty();)
        event.gfp |= flags_named(take_until(names, '|'));
    if (!validate(event.gfp).ok())
        return false;
    if (known_masks_.size() < most_known_masks)
        known_masks_.emplace(mask, event.gfp);
    return true;
}

Gfp TraceReader::flags_named(Text name)
{
    if (const std::optional<Gfp> flags = gfp_named(name))
        return *flags;
    if (!name.empty() && !name.starts_with("0x") &&
        facts_.unknown_flags.size() < most_unknown_flags)
        facts_.unknown_flags.emplace(first_of(name, 40));
    return {};
}

} // namespace smm::tools
