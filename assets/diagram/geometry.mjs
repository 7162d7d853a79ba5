// Points {x, y}, boxes {x, y, w, h} and paths (lists of points), in diagram units with y down.

export const GRID = 20;
export const snap = (value) => Math.round(value / GRID) * GRID + 0;
export const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
export const distance = (a, b) => Math.hypot(a.x - b.x, a.y - b.y);
export const centre = (box) => ({ x: box.x + box.w / 2, y: box.y + box.h / 2 });
export const around = (x, y, w, h) => ({ x: x - w / 2, y: y - h / 2, w, h });
export const grow = (box, x, y = x) => ({ x: box.x - x, y: box.y - y, w: box.w + 2 * x, h: box.h + 2 * y });
export const overlap = (a, b) => a.x < b.x + b.w && b.x < a.x + a.w && a.y < b.y + b.h && b.y < a.y + a.h;
export const contains = (box, { x, y, w = 0, h = 0 }) =>
  x >= box.x && y >= box.y && x + w <= box.x + box.w && y + h <= box.y + box.h;
/** How far a point is from the nearest part of a box. */
export const distanceTo = (box, point) =>
  distance(point, { x: clamp(point.x, box.x, box.x + box.w), y: clamp(point.y, box.y, box.y + box.h) });
export const pathData = (points) => `M${points.map(({ x, y }) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L")}`;

/** The smallest box that holds all the given boxes or points. */
export function union(items) {
  if (!items.length) return { x: 0, y: 0, w: 0, h: 0 };
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const item of items) {
    left = Math.min(left, item.x);
    top = Math.min(top, item.y);
    right = Math.max(right, item.x + (item.w ?? 0));
    bottom = Math.max(bottom, item.y + (item.h ?? 0));
  }
  return { x: left, y: top, w: right - left, h: bottom - top };
}

export function crosses(a, b, box) {
  if (Math.max(a.x, b.x) <= box.x || Math.min(a.x, b.x) >= box.x + box.w) return false;
  if (Math.max(a.y, b.y) <= box.y || Math.min(a.y, b.y) >= box.y + box.h) return false;
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const offset = dx * (box.y + box.h / 2 - a.y) - dy * (box.x + box.w / 2 - a.x);
  return Math.abs(offset) < (Math.abs(dx) * box.h + Math.abs(dy) * box.w) / 2;
}

export function pathLength(points) {
  let length = 0;
  for (let i = 1; i < points.length; i++) length += distance(points[i - 1], points[i]);
  return length;
}

/** The point `length` along a path, the path's heading there in degrees, and how far the nearest corner is. */
export function along(points, length) {
  for (let i = 1; ; i++) {
    const [a, b] = [points[i - 1], points[i]];
    const span = distance(a, b);
    if (length <= span || i === points.length - 1) {
      const share = span ? length / span : 0;
      return {
        x: a.x + (b.x - a.x) * share,
        y: a.y + (b.y - a.y) * share,
        angle: (Math.atan2(b.y - a.y, b.x - a.x) * 180) / Math.PI,
        straight: Math.min(length, span - length),
      };
    }
    length -= span;
  }
}

const CELL = 256;
const MOST_CELLS = 4000;

/** What already occupies the plane, bucketed so that a query looks only at its neighbourhood. */
export class Occupancy {
  #cells = new Map();
  #huge = [];
  #query = 0;

  #keys(box) {
    const [left, right] = [Math.floor(box.x / CELL), Math.floor((box.x + box.w) / CELL)];
    const [top, bottom] = [Math.floor(box.y / CELL), Math.floor((box.y + box.h) / CELL)];
    if ((right - left + 1) * (bottom - top + 1) > MOST_CELLS) return null;
    const keys = [];
    for (let i = 0; i <= right - left; i++) {
      for (let j = 0; j <= bottom - top; j++) keys.push((left + i) * 32749 + top + j);
    }
    return keys;
  }

  add(box, details = {}) {
    const item = { box, details, seen: 0 };
    const keys = this.#keys(box);
    if (!keys) this.#huge.push(item);
    for (const key of keys ?? []) {
      if (this.#cells.has(key)) this.#cells.get(key).push(item);
      else this.#cells.set(key, [item]);
    }
  }

  /** Add up `cost(box, details)` over everything whose box overlaps `box`. */
  sum(box, cost) {
    const query = ++this.#query;
    let total = 0;
    for (const key of this.#keys(box) ?? this.#cells.keys()) {
      for (const item of this.#cells.get(key) ?? []) {
        if (item.seen !== query && overlap(item.box, box)) total += cost(item.box, item.details);
        item.seen = query;
      }
    }
    for (const item of this.#huge) if (overlap(item.box, box)) total += cost(item.box, item.details);
    return total;
  }
}
