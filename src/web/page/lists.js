// SPDX-License-Identifier: GPL-2.0
// One zone's free lists and per-CPU lists.

const ORDINARY_TYPES = 3;
const SMALL_PCP_LISTS = 4 * ORDINARY_TYPES;
const MOST_CPUS_DRAWN = 8;

/** @param {BlockList} list */
function describeList({ blocks, front }) {
  if (blocks === 0) return "It is empty.";
  return `${counted(blocks, "block")}, taken in this order: pfn ${front.join(", ")}` +
    (blocks > front.length ? ", …" : "");
}

/** @param {Moment} moment @param {number} zone */
function drawFreeLists(moment, zone) {
  const before = moment.before();
  const orders = upTo(moment.machine.maxOrder + 1);
  const rows = moment.recording.types.flatMap((name, type) => {
    const everUsed = orders.some((order) => moment.machine.tracks[`free ${zone} ${type} ${order}`]);
    if (type >= ORDINARY_TYPES && !everUsed) return [];

    const cells = orders.map((order) => {
      const list = moment.freeList(zone, type, order);
      const changed = list.blocks !== before.freeList(zone, type, order).blocks;
      const cell = html("td", classesIf({ some: list.blocks, changed }), shortFigure(list.blocks));
      return withTip(cell, () => `${name}, order ${order} (${sizeOf(2 ** order)})\n${describeList(list)}`);
    });
    return html("tr", "", html("th", "", html("i", `swatch band type-${type}`), name), ...cells);
  });
  const headings = ["order", ...orders].map((order) => html("th", "", String(order)));
  byId("free-lists").replaceChildren(html("tr", "", ...headings), ...rows);
}

/**
 * As PerCpuPages::list_for() numbers them.
 * @param {Moment} moment
 * @param {number} number
 */
function nameOfPcpList({ recording, machine }, number) {
  if (number < SMALL_PCP_LISTS)
    return `order ${Math.floor(number / ORDINARY_TYPES)} ${recording.types[number % ORDINARY_TYPES]}`;
  return `order ${machine.pageblockOrder} ${number > SMALL_PCP_LISTS ? "Movable" : "not Movable"}`;
}

/** @param {Moment} moment @param {number} zone @param {number} cpu */
function pcpRows(moment, zone, cpu) {
  return upTo(SMALL_PCP_LISTS + 2).flatMap((number) => {
    const list = moment.pcpList(zone, cpu, number);
    if (list.blocks === 0) return [];

    const chips = list.front.slice(0, list.front[0] < 1e3 ? 6 : 3).map((pfn) => {
      const changed = moment.firstChange({ start: pfn, end: pfn + 1 }) >= 0;
      return html("span", `chip ${classesIf({ changed })}`, String(pfn));
    });
    const rest = list.blocks > chips.length ? `+${figure(list.blocks - chips.length)}` : "";
    const name = nameOfPcpList(moment, number);
    const row = html("div", "row", html("span", "", name), html("span", "", ...chips, rest));
    return withTip(row, () => `CPU ${cpu}, ${name}\n${describeList(list)}`);
  });
}

/** @param {Moment} moment @param {number} zone */
function drawPcps(moment, zone) {
  const holding = upTo(moment.machine.cpus).map((cpu) => moment.pcp(zone, cpu)).filter((pcp) => pcp.pages);
  const drawn = holding.filter(({ cpu }, index) => index < MOST_CPUS_DRAWN || cpu === moment.cpu);
  const entries = drawn.map(({ cpu, pages, high, batch }) =>
    html("div", "entry", html("b", "", `CPU ${cpu}`),
      html("small", "", ` ${counted(pages, "page")}; high ${figure(high)}, batch ${batch}`),
      ...pcpRows(moment, zone, cpu)));
  if (holding.length === 0) entries.push(html("p", "quiet", "No CPU holds pages of this zone."));
  if (holding.length > drawn.length)
    entries.push(html("p", "entry quiet", `and ${counted(holding.length - drawn.length, "more CPU")}`));
  byId("pcps").replaceChildren(...entries);
}
