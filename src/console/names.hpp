// SPDX-License-Identifier: GPL-2.0
// The names that a scenario gives to what it allocates.
#pragma once

#include "core/base/memory.hpp"
#include "core/base/pinned.hpp"

namespace smm {

class Console;
struct Holding;

// How to treat one kind of thing that a name can hold.
struct HoldingKind {
    Text noun; // for errors: "a block of pages"

    // Does `free NAME`. False if the name still holds something afterwards.
    Result<bool> (*release)(Console&, Holding&) = nullptr;

    // Does `thin NAME`, and says how many pages or objects that freed. May be null.
    Result<Pages> (*thin)(Console&, Holding&, Pages every) = nullptr;

    // Frees the holding's own bookkeeping when its name goes, by `free` or just
    // before its machine does. May be null.
    void (*forget)(Holding&) = nullptr;
};

struct Holding {
    const HoldingKind* kind = nullptr;
    void* item = nullptr;
    u64 detail = 0; // for the kind's own use

    template <typename Item>
    Item& as() const
    {
        return *static_cast<Item*>(item);
    }
};

// The `forget` of a holding whose item was released from an Owned<Item>.
template <typename Item>
void forget_owned(Holding& holding)
{
    const Owned<Item> doomed(&holding.as<Item>());
}

// Stands for a name while it is bound. Never zero.
using NameId = Id<struct NameTag>;

// A hash table from names to holdings.
class Names : Pinned {
public:
    static constexpr size_t max_length = 63;
    static constexpr size_t max_names = size_t{1} << 24;

    Names() = default;
    ~Names() { clear(); }

    // Checks that `name` is vacant and makes room, so that bind() can't fail.
    Result<> prepare(Text name);
    NameId bind(Text name, Holding holding);
    void unbind(NameId id);
    void clear();

    Result<NameId> find(Text name) const;

    // Also refuses a name that holds another kind of thing.
    Result<NameId> find(Text name, const HoldingKind& kind) const;

    // A reference lasts until the next prepare().
    Holding& operator[](NameId id) const { return entry(id).holding; }
    Text name_of(NameId id) const { return entry(id).name(); }

    // Whether `number` is the value of a NameId that is bound now.
    bool is_bound(u64 number) const
    {
        return number - 1 < entries_.size() && entries_[number - 1].holding.kind != nullptr;
    }

    // The first name whose holding passes `test`. It looks at all of them.
    template <typename Test>
    std::optional<NameId> search(Test test) const
    {
        for (NameId id{1}; id.value <= entries_.size(); ++id.value) {
            pace(id);
            if (is_bound(id.value) && test((*this)[id]))
                return id;
        }
        return std::nullopt;
    }

    // The first name that holds `item` as a thing of that kind.
    std::optional<NameId> holder_of(const HoldingKind& kind, const void* item) const
    {
        return search([&](const Holding& each) { return each.kind == &kind && each.item == item; });
    }

private:
    static constexpr NameId none{0};

    struct Entry {
        Holding holding;
        NameId next; // in its bucket, or among the vacant entries
        u32 hash = 0;
        u8 length = 0;
        std::array<char, max_length> letters{};

        Text name() const { return {letters.data(), length}; }
    };

    // A walk over millions of names lets the host run other work.
    static void pace(NameId id)
    {
        if (id.value % 4096 == 0)
            smm_host_yield();
    }

    Entry& entry(NameId id) const { return entries_[id.value - 1]; }
    NameId& bucket(u32 hash) const { return buckets_[hash & (buckets_.size() - 1)]; }
    NameId look_up(Text name) const;
    Result<> grow();

    Vector<Entry> entries_;
    Vector<NameId> buckets_;
    NameId first_vacant_ = none;
};

} // namespace smm
