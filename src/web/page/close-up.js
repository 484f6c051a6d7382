// SPDX-License-Identifier: GPL-2.0
// Up to 1024 pages, block by block. A block is aligned to its size, so in rows of a
// power of two it is always a rectangle.

const CLOSE_UP_PAGES = 1024;
const GRID = { columns: 64, rowHeight: 17, right: 78 };

/**
 * The pages of `zone` that are drawn along with `pfn`.
 * @param {Zone} zone
 * @param {number} pfn
 * @returns {Pfns}
 */
function closeUpAround(zone, pfn) {
  const start = roundDown(pfn, CLOSE_UP_PAGES);
  return { start: Math.max(start, zone.start), end: Math.min(start + CLOSE_UP_PAGES, zone.end) };
}

class Grid {
  /** @param {Pfns} pfns @param {number} width */
  constructor(pfns, width) {
    this.pfns = pfns;
    this.origin = roundDown(pfns.start, GRID.columns);
    this.rows = Math.ceil((pfns.end - this.origin) / GRID.columns);
    this.left = 10 + 6.5 * String(pfns.end).length;
    this.right = width - GRID.right;
    this.pageWidth = (this.right - this.left) / GRID.columns;
  }

  /** @param {Block} block */
  boxOf({ pfn, order }) {
    const first = Math.max(pfn, this.origin) - this.origin;
    const pages = Math.min(pfn + 2 ** order - this.origin, this.rows * GRID.columns) - first;
    return {
      x: this.left + (first % GRID.columns) * this.pageWidth + 1,
      y: Math.floor(first / GRID.columns) * GRID.rowHeight + 1,
      width: Math.max(1, Math.min(pages, GRID.columns) * this.pageWidth - 2),
      height: Math.ceil(pages / GRID.columns) * GRID.rowHeight - 2,
    };
  }

  /**
   * -1 where no page is drawn.
   * @param {{x: number, y: number}} point
   */
  pfnAt({ x, y }) {
    const column = Math.floor((x - this.left) / this.pageWidth);
    const pfn = this.origin + Math.floor(y / GRID.rowHeight) * GRID.columns + column;
    return column >= 0 && column < GRID.columns && pfn >= this.pfns.start && pfn < this.pfns.end ? pfn : -1;
  }
}

/**
 * The longest that fits, or none.
 * @param {Recording} recording
 * @param {Block} block
 * @param {number} width
 */
function labelOf({ strings, uses }, { use, order, holder }, width) {
  const name = strings[holder] || uses[use];
  const labels = use === HOLE ? [name]
    : use === FREE ? [`free, order ${order}`, `order ${order}`, String(order)]
    : [`${name}, order ${order}`, name];
  return labels.find((label) => label.length * 6.6 + 4 < width);
}

/** @param {Moment} moment @param {Grid} grid @param {Block} block */
function shapesOf(moment, grid, block) {
  const { x, y, width, height } = grid.boxOf(block);
  const paint = `use-${block.use}`;
  const shapes = [rect(`block paint ${paint}`, x, y, width, height, 2)];
  // A row then holds several pageblocks, so the margin can't tell their types.
  if (2 ** moment.machine.pageblockOrder < GRID.columns && block.use !== HOLE)
    shapes.push(rect(`paint type-${block.type}`, x, y + height - 3, width, 3));
  if (moment.firstChange({ start: block.pfn, end: block.pfn + 2 ** block.order }) >= 0)
    shapes.push(rect("changed", x, y, width, height, 2));
  const label = labelOf(moment.recording, block, width);
  if (label) shapes.push(svg("text", { class: `label ${paint}`, x: x + width / 2, y: y + height / 2 }, label));
  return shapes;
}

/**
 * Pfns on the left, pageblocks on the right.
 * @param {Moment} moment
 * @param {Grid} grid
 */
function marginsOf({ tree, root, machine, recording }, grid) {
  const pageblock = 2 ** machine.pageblockOrder;
  return upTo(grid.rows).flatMap((row) => {
    const pfn = grid.origin + row * GRID.columns;
    const y = row * GRID.rowHeight;
    const shapes = row % 2 ? [] : [svg("text", { class: "end", x: grid.left - 5, y: y + 12 }, String(pfn))];
    const { types } = tree.census(root, { start: pfn, end: pfn + GRID.columns });
    const type = types.findIndex(Boolean);
    if (type < 0 || pageblock < GRID.columns) return shapes;

    const starts = row === 0 || pfn % pageblock === 0;
    const gap = starts ? 2 : -0.5;
    shapes.push(rect(`paint type-${type}`, grid.right + 4, y + gap, 4, GRID.rowHeight - gap));
    if (starts) shapes.push(svg("text", { x: grid.right + 12, y: y + 12 }, recording.types[type]));
    return shapes;
  });
}

/**
 * Why a free block has not merged.
 * @param {Moment} moment
 * @param {Block} block
 */
function describeBuddy({ tree, root, machine, recording }, { pfn, order }) {
  if (order === machine.maxOrder) return "No block can be larger.";
  const start = pfn % 2 ** (order + 1) === 0 ? pfn + 2 ** order : pfn - 2 ** order;
  const buddy = tree.blockAt(root, start);
  if (!buddy || buddy.use === HOLE) return `Its buddy, at pfn ${start}, is not all there.`;
  return `Its buddy, at pfn ${start}, is ${buddy.order < order ? "split" : recording.uses[buddy.use]}.`;
}

/** @param {Moment} moment @param {number} pfn */
function describePage(moment, pfn) {
  const { uses, types, strings } = moment.recording;
  const summary = (/** @type {Block} */ { use, holder }) =>
    uses[use] + (holder ? `, ${use === PER_CPU ? "free on a list of" : "held by"} ${strings[holder]}` : "");
  const block = moment.tree.blockAt(moment.root, pfn);
  if (block.use === HOLE) return `pfn ${pfn}: a hole\nNo memory is there.`;

  const pages = 2 ** block.order;
  const lines = [
    `pfn ${pfn}: ${summary(block)}`,
    `Order ${block.order}: ${pages > 1 ? `pfn ${block.pfn} to ${block.pfn + pages - 1}` : "one page"}, ${sizeOf(pages)}`,
    `Its pageblock is ${types[block.type]}.`,
    describeBuddy(moment, block),
  ];
  if (moment.firstChange({ start: pfn, end: pfn + 1 }) >= 0) {
    const before = moment.tree.blockAt(moment.rootBefore, pfn);
    lines.push(`Before this step: ${summary(before)}, order ${before.order}, ${types[before.type]}`);
  }
  return lines.join("\n");
}

/** @param {Moment} moment @param {Focus} focus @param {() => void} follow */
function drawCloseUp(moment, { zone, pfns, pinned }, follow) {
  const title = byId("close-up-title");
  const where = `${nameOfZone(moment.machine.zones[zone])}, pfn ${pfns.start} to ${pfns.end - 1}`;
  title.replaceChildren("Close-up ", html("small", "", where));
  if (pinned) title.appendChild(html("button", "", "Follow the steps")).onclick = follow;

  const picture = byId("close-up");
  const grid = new Grid(pfns, picture.getBoundingClientRect().width);
  const blocks = moment.tree.blocksIn(moment.root, pfns);
  picture.style.height = `${grid.rows * GRID.rowHeight}px`;
  picture.replaceChildren(...marginsOf(moment, grid), ...blocks.flatMap((block) => shapesOf(moment, grid, block)));
  withTip(picture, (event) => {
    const pfn = grid.pfnAt(pointerIn(event, picture));
    return pfn < 0 ? "" : describePage(moment, pfn);
  });
}
