// Where labels go. Each takes the best free spot near its part, the most important first, as on a map.
// A label with no free spot is left out rather than drawn over another; its part's tooltip still says it all.

import { Occupancy, along, around, clamp, crosses, grow, union } from "./geometry.mjs";
import { LABEL_GAP } from "./stacks.mjs";
import { shorten, textWidth } from "./text.mjs";
import { roomFor } from "./wording.mjs";

export const PILL = { x: 9, y: 3.5 };
const CLEAR_OF_RING = 9;
const SMALL_CASE = 12;
const CROSSING_COST = 6;
const ALONG_LINE = [0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18, 0.82];

/**
 * How much to draw at a zoom: `scale` enlarges text, `weight` thickens strokes, and `level` drops labels.
 * The levels are "all", "prices" (bus names and prices), "dense" (prices alone, and no devices) and "outline".
 */
export function detailAt(zoom, busCount, typeSize = 1) {
  const stepped = (value) => 1.1 ** Math.max(0, Math.round(Math.log(value) / Math.log(1.1)));
  const weight = stepped(0.6 / zoom);
  if (zoom >= (busCount <= SMALL_CASE ? 0.3 : 0.48)) {
    return { level: "all", scale: Math.min(stepped((0.95 * typeSize) / zoom), 1.1 ** 5 * typeSize), weight };
  }
  if (zoom >= 0.135) return { level: "prices", scale: stepped((0.7 * typeSize) / zoom), weight };
  return { level: zoom >= 0.065 ? "dense" : "outline", scale: 0.6 / zoom, weight };
}

/** Place the labels and flow arrows of `shapes`; the text grows no more than lets every label in. */
export function placeLabels(shapes, detail) {
  const careful = detail.level === "all" && shapes.buses.length <= SMALL_CASE;
  let best = attempt(shapes, detail);
  for (let scale = detail.scale / 1.1; careful && best.trouble && scale > 0.99; scale /= 1.1) {
    const smaller = attempt(shapes, { ...detail, scale });
    if (smaller.trouble < best.trouble) best = smaller;
  }
  return best;
}

const ever = (part, test) => part.states?.some((state) => state && test(state));

/** 2 for a part with an alert, 1 for one whose label matters even from afar, and otherwise 0. */
export const importance = (part) =>
  (ever(part, (state) => state.alert) ? 2 : part.ghost || ever(part, (state) => state.full || state.badge) ? 1 : 0);
const urgent = (shape) => importance(shape.part) === 2;
const notable = (shape) => importance(shape.part) > 0;
export const showsDevices = ({ level }) => level === "all" || level === "prices";

function attempt({ buses, devices, lines }, { level, scale, weight }) {
  const [taken, labels, arrows] = [new Occupancy(), new Map(), new Map()];
  const all = level === "all";
  for (const bus of buses) taken.add(grow(bus.box, 2, (level === "dense" ? 2.5 : 4) * weight - 2));
  if (level !== "outline") {
    for (const device of showsDevices({ level }) ? devices : []) taken.add(device.box);
    for (const line of lines) {
      for (let i = 1; i < line.points.length; i++) {
        const [a, b] = [line.points[i - 1], line.points[i]];
        taken.add(grow(union([a, b]), 1), { line, a, b });
      }
    }
  }
  const costAt = (box, shape) => {
    const padded = grow(box, 3, 1.5);
    return taken.sum(padded, (_, { line, a, b }) => {
      if (!line) return Infinity;
      return line !== shape && crosses(a, b, padded) ? CROSSING_COST : 0;
    });
  };
  let trouble = 0;
  const place = (shape) => {
    const spotsOf = { bus: level === "dense" ? priceSpots : busSpots, line: lineSpots }[shape.kind] ?? deviceSpots;
    let [least, best] = [Infinity, null];
    let shrunk = 0;
    for (; !best && shrunk < (all ? 3 : level === "prices" ? 2 : 1); shrunk++) {
      for (const spot of spotsOf(shape, scale * 0.85 ** shrunk, all)) {
        if (spot.penalty >= least) continue;
        const cost = spot.penalty + costAt(spot.box, shape);
        if (cost < least) [least, best] = [cost, spot];
        if (!cost) break;
      }
    }
    trouble += best ? Math.floor(least / CROSSING_COST) + shrunk - 1 : 5;
    if (!best) return;
    best.covers = [];
    taken.sum(best.box, (_, { line, a, b }) => {
      return line && line !== shape && crosses(a, b, best.box) ? best.covers.push(line) : 0;
    });
    labels.set(shape.key, best);
    taken.add(best.box);
  };
  const order = all
    ? [...devices.filter((device) => device.row.racked), ...buses, ...devices, ...lines.filter(notable), ...lines]
    : level === "prices" ? [...buses, ...lines.filter(notable), ...devices.filter(notable)]
    : level === "dense" ? [...buses, ...lines.filter(notable)] : [];
  for (const shape of new Set([...[...buses, ...devices, ...lines].filter(urgent), ...order])) place(shape);
  const arrowed = showsDevices({ level }) ? lines : level === "dense" ? lines.filter(notable) : [];
  for (const line of arrowed) arrows.set(line.key, arrowSpot(line, taken, weight));
  const zoneNames = level === "outline" ? new Map() : placeZoneNames(buses, scale, costAt, taken);
  const boxes = [...labels.values(), ...zoneNames.values()].map((label) => label.box);
  return { labels, arrows, zoneNames, boxes, trouble };
}

function placeZoneNames(buses, scale, costAt, taken) {
  const names = new Map();
  const size = 14 * scale;
  for (const tolerated of [0, 2 * CROSSING_COST]) {
    for (const bus of buses) {
      const name = bus.part.zone?.name;
      if (name == null || names.has(name)) continue;
      const [w, h] = [textWidth(shorten(String(name), 24), size, 700), size * 1.25];
      const box = [-52 - h, -72 - h, 52, 76, -130 - h, 130]
        .flatMap((dy) => [bus.box.x, bus.box.x - w, bus.box.x + bus.box.w].map((x) => ({ x, y: bus.y + dy, w, h })))
        .find((candidate) => costAt(grow(candidate, 6), null) <= tolerated);
      if (!box) continue;
      names.set(name, { bus, box, size });
      taken.add(box);
    }
  }
  return names;
}

/** A spot for a label whose (`ax`, `ay`) corner, in fractions of its size, sits at (`x`, `y`). */
function spot(shape, form, scale, x, y, ax, ay, penalty) {
  const room = roomFor(shape.kind, shape.part, form);
  const pad = shape.kind === "line" ? PILL : { x: 0, y: 0 };
  const [w, h] = [(room.w + 2 * pad.x) * scale, (room.h + 2 * pad.y) * scale];
  return { box: { x: x - ax * w, y: y - ay * h, w, h }, form, room, scale, ax, ay, penalty };
}

function* busSpots(bus, scale, all) {
  const { x, w } = bus.box;
  // The label goes on the side that the bus's lines do not head for; on a lone bus, opposite its devices' labels.
  const taps = [...bus.above.taps, ...bus.below.taps];
  const pull = taps.reduce((sum, tap) => sum + Math.sign(tap.heading), 0);
  const sides = pull > 0 || !taps.length ? [1, 0] : [0, 1];
  for (const [form, extra] of all ? [["wide", 0], ["narrow", 1.5]] : [["brief", 0]]) {
    for (const [ay, penalty] of [[0.55, 0], [0.8, 1], [0.2, 1], [1, 2], [0, 2]]) {
      for (const ax of sides) yield spot(bus, form, scale, ax ? x - 12 : x + w + 12, bus.y, ax, ay, penalty + extra);
    }
    for (const [gap, penalty] of [[10 + 3 * scale, 3], [72, 5 + CROSSING_COST]]) {
      for (const ay of [1, 0]) {
        for (const [at, ax] of [[bus.x, 0.5], [x + 24, 1], [x + w - 24, 0]]) {
          yield spot(bus, form, scale, at, bus.y + (ay ? -gap : gap), ax, ay, penalty + extra);
        }
      }
    }
  }
}

/** Where buses crowd, each price stands over its bar, so that there is no doubt whose it is. */
function* priceSpots(bus, scale) {
  for (const ax of [0.5, 0.35, 0.65]) yield spot(bus, "least", scale, bus.x, bus.y - 3.2 * scale, ax, 1, 0);
}

function* deviceSpots(device, scale, all) {
  const { x, y, side, symbol, row, bus } = device;
  const [tip, ay] = [y + side * (symbol.h / 2 + CLEAR_OF_RING), side < 0 ? 1 : 0];
  if (row.stacks && all) return yield spot(device, "narrow", 1, x + LABEL_GAP, y, 0, 0.5, 0);
  if (row.racked && all) {
    if (row.devices.length === 1) yield spot(device, "narrow", scale, x, tip, 0.5, ay, 0);
    row.roomToGrow ??= Math.min(
      ...row.devices.map((each) => (each.slot - 8) / roomFor(each.kind, each.part, "narrow").w),
    );
    scale = clamp(row.roomToGrow, 1, scale);
    yield spot(device, "narrow", scale, x, tip, 0.5, ay, 0);
  }
  const sides = row.items[0] === device && row.items.length > 1 ? [1, 0] : [0, 1];
  for (const [form, extra] of all ? [["wide", 0], ["narrow", 1]] : [["brief", 0]]) {
    const height = roomFor(device.kind, device.part, form).h * scale;
    const near = bus.y + side * Math.max(14, Math.abs(y - bus.y) - height / 2);
    for (const [lift, penalty] of [[0, 0], [14, 2]]) {
      for (const ax of sides) {
        const edge = x + (ax ? -1 : 1) * (symbol.w / 2 + CLEAR_OF_RING + 3);
        yield spot(device, form, scale, edge, near + side * lift, ax, ay, penalty + extra);
      }
    }
    yield spot(device, form, scale, x, tip, 0.5, ay, 1.5 + extra);
    for (const ax of sides) yield spot(device, form, scale, x + (ax ? 16 : -16), tip, ax, ay, 2.5 + extra);
  }
}

function* lineSpots(line, scale, all) {
  const points = ALONG_LINE.map((share) => along(line.points, share * line.length));
  for (const [form, extra] of all ? [["wide", 0], ["narrow", 3]] : [["brief", 0]]) {
    for (const [rank, { x, y, angle }] of points.entries()) {
      yield spot(line, form, scale, x, y, 0.5, 0.5, extra + rank / 5);
      // Hanging off the line keeps the labels of parallel lines from covering each other's line.
      const steep = Math.abs(Math.abs(angle) - 90) < 45;
      for (const [ax, ay] of steep ? [[0.08, 0.5], [0.92, 0.5]] : [[0.5, 0.1], [0.5, 0.9]]) {
        yield spot(line, form, scale, x, y, ax, ay, extra + 2 + rank / 5);
      }
    }
  }
}

function arrowSpot(line, taken, weight) {
  const [size, step] = [18 * weight, Math.max(8, line.length / 60)];
  const clearOfEnds = line.part.kind === "hvdc" ? 44 : 14;
  let fallback = null;
  for (let turn = 0; turn * step < line.length - 2 * clearOfEnds; turn++) {
    const point = along(line.points, line.length / 2 + ((turn % 2 ? 1 : -1) * turn * step) / 2);
    if (point.straight < 9) continue;
    const blocked = (room) => taken.sum(around(point.x, point.y, room, room), (_, other) => (other.line ? 0 : 1));
    if (!blocked(size + 14)) return point;
    if (!fallback && !blocked(size - 4)) fallback = point;
  }
  return fallback;
}
