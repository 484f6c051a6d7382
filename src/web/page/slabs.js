// SPDX-License-Identifier: GPL-2.0
// The caches that have slabs, and the slots of their first few.

const MOST_CACHES_DRAWN = 24;
const MOST_SLOTS_DRAWN = 512;

/** @typedef {ReturnType<Moment["caches"]>[number]} SlabCache */
/** @typedef {SlabCache["drawn"][number]} Slab */

/** @param {Slab} slab @param {Slab | undefined} before */
function slabRow({ pfn, place, slots }, before) {
  const marks = [...slots.slice(0, MOST_SLOTS_DRAWN)].map((slot, index) =>
    html("i", classesIf({ used: slot === "x", changed: before && before.slots[index] !== slot })));
  const row = html("div", "row slab", html("span", "", `pfn ${pfn}: ${place}`),
    html("span", `slots ${classesIf({ many: slots.length > 64 })}`, ...marks));
  return withTip(row, (event) => {
    const slot = marks.findIndex((mark) => mark === event.target);
    const used = slots.replaceAll(".", "").length;
    return `The slab at pfn ${pfn}: ${place}\n${used} of ${counted(slots.length, "object")} in use` +
      (slot < 0 ? "" : `\nSlot ${slot} is ${slots[slot] === "x" ? "in use" : "free"}.`);
  });
}

/** @param {SlabCache} cache @param {SlabCache | undefined} before */
function cacheEntry({ name, stride, slabs, objects, used, drawn }, before) {
  const figures = ` ${figure(used)} of ${figure(objects)} in use; ${stride} B each, ${counted(slabs, "slab")}`;
  const entry = html("div", "entry", html("b", "", name), html("small", "", figures),
    ...drawn.map((slab) => slabRow(slab, before?.drawn.find(({ pfn }) => pfn === slab.pfn))));
  if (slabs > drawn.length) entry.append(html("p", "quiet", `and ${counted(slabs - drawn.length, "more slab")}`));
  return entry;
}

/**
 * Caches that the step changed come first.
 * @param {Moment} moment
 */
function drawSlabs(moment) {
  const before = new Map(moment.before().caches().map((cache) => [cache.name, cache]));
  const same = (/** @type {SlabCache} */ cache) => Number(cache.used === before.get(cache.name)?.used);
  const caches = moment.caches().sort((one, other) => same(one) - same(other));
  const entries = caches.slice(0, MOST_CACHES_DRAWN).map((cache) => cacheEntry(cache, before.get(cache.name)));
  if (caches.length === 0) entries.push(html("p", "quiet", "No cache has a slab."));
  if (caches.length > entries.length)
    entries.push(html("p", "entry quiet", `and ${counted(caches.length - entries.length, "more cache")}`));
  byId("slabs").replaceChildren(...entries);
}
