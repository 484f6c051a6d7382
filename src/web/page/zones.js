// SPDX-License-Identifier: GPL-2.0
// A bar for each zone, and the legend.

const MOST_COLUMNS = 256;
const BAR = { top: 4, height: 20, band: 5, least: 3 };

/**
 * Equal, aligned parts of a zone.
 * @param {Zone} zone
 * @returns {Pfns[]}
 */
function columnsOf(zone) {
  const size = 2 ** Math.max(0, Math.ceil(Math.log2((zone.end - zone.start) / MOST_COLUMNS)));
  const columns = [];
  for (let pfn = roundDown(zone.start, size); pfn < zone.end; pfn += size)
    columns.push({ start: Math.max(pfn, zone.start), end: Math.min(pfn + size, zone.end) });
  return columns;
}

/**
 * Stacks the uses of a column. Even one page in use gets a height that can be seen.
 * @param {Census} census
 */
function layersOf({ uses, types }) {
  const pages = uses.reduce((sum, count) => sum + count);
  const heights = uses.map((count) => count && Math.max(BAR.least, (count / pages) * BAR.height));
  const scale = BAR.height / heights.reduce((sum, height) => sum + height);
  const layers = [];
  let y = BAR.top;
  for (const [use, height] of heights.entries()) {
    if (height > 0) layers.push({ paint: `use-${use}`, y, height: height * scale });
    y += height * scale;
  }
  const most = Math.max(...types);
  if (most > 0) layers.push({ paint: `type-${types.indexOf(most)}`, y: y + 1, height: BAR.band });
  return layers;
}

/** @param {Moment} moment @param {Zone} zone @param {Pfns | null} closeUp */
function barOf(moment, zone, closeUp) {
  const columns = columnsOf(zone);
  const bar = svg("svg", { viewBox: `0 0 ${columns.length} 32`, preserveAspectRatio: "none" });
  let run = { look: "", from: 0, shapes: /** @type {SVGElement[]} */ ([]) };
  columns.forEach((column, x) => {
    const layers = layersOf(moment.tree.census(moment.root, column));
    if (moment.firstChange(column) >= 0) layers.push({ paint: "tick", y: 0, height: 2 });
    const look = JSON.stringify(layers);
    if (look !== run.look) {
      const shapes = layers.map(({ paint, y, height }) => rect(`paint ${paint}`, x, y, 1, height));
      run = { look, from: x, shapes };
      bar.append(...shapes);
    }
    for (const shape of run.shapes) shape.setAttribute("width", String(x + 1 - run.from));
  });

  if (closeUp && closeUp.end - closeUp.start < zone.end - zone.start) {
    const first = lastPassing(columns, (column) => column.start <= closeUp.start);
    const last = lastPassing(columns, (column) => column.start < closeUp.end);
    bar.append(rect("window", first - 0.7, BAR.top - 1, last + 2.4 - first, BAR.height + BAR.band + 3));
  }
  return bar;
}

/** @param {Moment} moment @param {Pfns} pfns */
function describeRange({ tree, root, recording }, pfns) {
  const { uses, types } = tree.census(root, pfns);
  const listed = (/** @type {number[]} */ counts, /** @type {string[]} */ names) =>
    counts.flatMap((count, index) => (count ? `${figure(count)} ${names[index]}` : [])).join(", ");
  return `pfn ${pfns.start} to ${pfns.end - 1} (${sizeOf(pfns.end - pfns.start)})\n` +
    `${listed(uses, recording.uses)}\n${listed(types, recording.types)}`;
}

/** @param {Moment} moment @param {Focus} focus @param {(pfn: number) => void} lookAt */
function drawZones(moment, focus, lookAt) {
  const rows = moment.machine.zones.map((zone, index) => {
    const chosen = index === focus.zone;
    const bar = barOf(moment, zone, chosen ? focus.pfns : null);
    const columnAt = (/** @type {MouseEvent} */ event) => {
      const { x, width } = pointerIn(event, bar);
      const columns = columnsOf(zone);
      return columns[clamp(Math.floor((x / width) * columns.length), 0, columns.length - 1)];
    };
    withTip(bar, (event) => describeRange(moment, columnAt(event)));

    const { free, managed } = moment.levels(index);
    const share = html("small", "", `${Math.floor((100 * free) / (managed || 1))}% of ${sizeOf(managed)} free`);
    const row = html("div", `zone ${classesIf({ chosen })}`, html("div", "", nameOfZone(zone), share), bar);
    row.onclick = (event) => {
      const column = columnAt(event);
      lookAt(Math.max(column.start, moment.tree.firstInUse(moment.root, column)));
    };
    return row;
  });

  const panel = byId("zones");
  panel.replaceChildren(...rows);
  const { offsetTop, offsetHeight } = rows[focus.zone];
  panel.scrollTop = clamp(panel.scrollTop, offsetTop + offsetHeight - panel.clientHeight, offsetTop);
}

/** @param {Recording} recording */
function drawLegend({ uses, types }) {
  const item = (/** @type {string} */ classes, /** @type {string} */ name) =>
    html("span", "", html("i", `swatch ${classes}`), name);
  byId("legend").replaceChildren(
    html("div", "", ...uses.map((name, use) => item(`use-${use}`, name)), item("changed", "changed")),
    html("div", "", ...types.map((name, type) => item(`band type-${type}`, name))));
}
