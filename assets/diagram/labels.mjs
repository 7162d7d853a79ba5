// Where labels go. Each takes the best free spot near its part, the most important first, as on a map.
// A label with no free spot is left out rather than drawn over another; its part's tooltip still says it all.

import { DEVICE_SLOT, SMALL_CASE } from "./arrange.mjs";
import { badgeSpots } from "./badges.mjs";
import { Occupancy, along, around, centre, clamp, crosses, distanceTo, grow, union } from "./geometry.mjs";
import { LABEL_GAP } from "./stacks.mjs";
import { shorten, textWidth } from "./text.mjs";
import { CONTOURED } from "./wash.mjs";
import { roomFor } from "./wording.mjs";

export const paddingOf = (kind, form) =>
  (kind !== "line" ? { x: 0, y: 0 } : form === "wide" || form === "narrow" ? { x: 10, y: 4 } : { x: 6, y: 1.5 });
const CLEAR_OF_RING = 6;
const EXTREMES = 4;
const CROSSING_COST = 6;
const LONG_BAR = 460;
/** Between the labels of two devices, before they are scaled. */
const BETWEEN = 14;
const ALONG_LINE = [0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18, 0.82];

/**
 * How much to draw at a zoom: `scale` enlarges text, `weight` thickens strokes, and `level` drops labels.
 * The levels are "all", "flows" (prices and flows, but no labels on devices), "prices" (without the flows) and
 * "pattern" (no devices, and labels only for full lines and extreme prices).
 */
export function detailAt(zoom, busCount, typeSize = 1) {
  const weight = 1.1 ** Math.max(0, Math.round(Math.log(0.7 / zoom) / Math.log(1.1)));
  /** The scale at which the usual 14-unit text is this many pixels on screen. */
  const sized = (pixels) => (pixels * typeSize) / 14 / zoom;
  const small = busCount <= SMALL_CASE;
  if (zoom >= (small ? 0.33 : 0.75)) {
    const scale = clamp(sized(zoom < 0.5 ? 11.5 : 14), small ? 1 : 0, 1.8 * typeSize);
    return { level: "all", scale, weight };
  }
  if (zoom >= 0.24) return { level: "flows", scale: sized(zoom < 0.45 ? 11.8 : 12.5), weight };
  if (zoom >= (busCount < CONTOURED ? 0.1 : 0.19)) return { level: "prices", scale: sized(10), weight };
  return { level: "pattern", scale: sized(12), weight };
}

/**
 * Place the labels and flow arrows of `shapes`, and `badges`, which maps keys to {text}.
 * The text grows no more than lets every label in.
 */
export function placeLabels(shapes, detail, badges) {
  const careful = detail.level === "all" && shapes.buses.length <= SMALL_CASE;
  let best = attempt(shapes, detail, badges);
  for (let scale = detail.scale / 1.1; careful && best.missing && scale > 0.99; scale /= 1.1) {
    const smaller = attempt(shapes, { ...detail, scale }, badges);
    if (smaller.missing < best.missing) best = smaller;
  }
  return best;
}

const ever = (part, test) => part.states?.some((state) => state && test(state));

/** 2 for a part with an alert, 1 for one whose label matters even from afar, and otherwise 0. */
export const importance = (part) =>
  (ever(part, (state) => state.alert) ? 2 : part.ghost || ever(part, (state) => state.full || state.badge) ? 1 : 0);
const urgent = (shape) => importance(shape.part) === 2;
const notable = (shape) => importance(shape.part) > 0;
export const showsDevices = ({ level }) => level !== "pattern";

/** The dearest and the cheapest buses in turn, leaving out those that repeat a price. */
function extremes(buses) {
  const levels = (bus) => bus.part.states?.map((state) => state.level).filter((level) => level !== undefined) ?? [];
  const priced = buses.filter((bus) => levels(bus).length);
  const first = (rank) => {
    const byRank = new Map(priced.map((bus) => [rank(levels(bus)), bus]));
    return [...byRank].sort(([a], [b]) => a - b).slice(0, EXTREMES).map(([, bus]) => bus);
  };
  const [dear, cheap] = [first((all) => -Math.max(...all)), first((all) => Math.min(...all))];
  return dear.flatMap((bus, n) => [bus, cheap[n] ?? bus]);
}

function attempt({ buses, devices, lines }, { level, scale, weight }, wanted) {
  const [taken, labels, arrows, badges] = [new Occupancy(), new Map(), new Map(), new Map()];
  const [all, pattern] = [level === "all", level === "pattern"];
  const named = pattern ? extremes(buses) : buses;
  for (const bus of named) taken.add(grow(bus.box, 2, 4 * weight - 2));
  for (const device of pattern ? [] : devices) taken.add(device.box);
  for (const line of pattern ? lines.filter(notable) : lines) {
    for (let i = 1; i < line.points.length; i++) {
      const [a, b] = [line.points[i - 1], line.points[i]];
      taken.add(grow(union([a, b]), 1), { line, a, b });
    }
  }
  const costAt = (box, shape) => {
    const padded = grow(box, 3, 1.5);
    return taken.sum(padded, (_, { line, a, b }) => {
      if (!line) return Infinity;
      return line !== shape && crosses(a, b, padded) ? CROSSING_COST : 0;
    });
  };
  const cheapest = (spots, shape) => {
    let [least, best] = [Infinity, null];
    for (const spot of spots) {
      if (spot.penalty >= least) continue;
      const cost = spot.penalty + costAt(spot.box, shape);
      if (cost < least) [least, best] = [cost, spot];
      if (!cost) break;
    }
    return best;
  };
  let missing = 0;
  const tried = new Set();
  const place = (shape) => placeAs(level, shape);
  const placeAs = (wording, shape) => {
    if (tried.has(shape)) return;
    tried.add(shape);
    if (shape.kind === "line" && !roomFor("line", shape.part, all ? "wide" : "brief").h) return;
    const spotsOf = { bus: busSpots, line: lineSpots }[shape.kind] ?? deviceSpots;
    const attempts = wording === "all" ? [[scale, "all"], [scale * 0.85, "all"], [scale, "flows"]] : [[scale, wording]];
    let best = null;
    for (const [size, words] of attempts) best ??= cheapest(spotsOf(shape, size, words), shape);
    if (!best || (all && best.form === "brief")) missing++;
    if (!best) return;
    best.covers = [];
    taken.sum(best.box, (_, { line, a, b }) => {
      return line && line !== shape && crosses(a, b, best.box) ? best.covers.push(line) : 0;
    });
    labels.set(shape.key, best);
    taken.add(best.box);
  };
  /** A device's badge could be read as another's if it stands as near to that one, or beyond a line. */
  const doubtAt = (point, device) => {
    const away = ({ symbol, key }) => Math.min(distanceTo(symbol, point), distanceTo(labels.get(key)?.box ?? symbol, point));
    const isNearOther = device.row.devices.some((other) => other !== device && away(other) < 1.3 * away(device));
    const between = grow(union([point, centre(device.symbol)]), 1);
    const isCutOff = taken.sum(between, (_, { line, a, b }) => (line && crosses(a, b, between) ? 1 : 0)) > 0;
    return isNearOther * 3 * CROSSING_COST + isCutOff * CROSSING_COST;
  };
  const placeBadge = (shape) => {
    if (!wanted.has(shape.key) || badges.has(shape.key)) return;
    const spots = [...badgeSpots(shape, wanted.get(shape.key), scale, labels.get(shape.key)?.box)];
    for (const each of shape.symbol ? spots : []) each.penalty += doubtAt(centre(each.box), shape);
    const best = cheapest(spots, shape);
    if (!best) return;
    badges.set(shape.key, best);
    taken.add(best.box);
  };
  const everything = [...devices, ...buses, ...lines];
  everything.filter(urgent).forEach(place);
  // A small case has room for badges after its labels, which so stay put. In a grid, labels make way for them.
  if (all) [...devices.filter((device) => device.row.racked), ...buses, ...devices].forEach(place);
  else devices.forEach(placeBadge);
  [...named, ...buses.filter((bus) => wanted.has(bus.key)), ...lines.filter(notable)].forEach(place);
  if (!pattern) devices.filter(notable).forEach(place);
  if (!all) buses.forEach(placeBadge);
  if (all || level === "flows") [...lines].sort((a, b) => a.length - b.length).forEach(place);
  // Offers and loads also get any room that is left, in a small case or where there are no prices to show.
  const unpriced = !buses.some((bus) => ever(bus.part, (state) => state.price));
  if (level === "flows" && (unpriced || buses.length <= SMALL_CASE)) devices.forEach((device) => placeAs("all", device));
  const zoneNames = placeZoneNames(buses, scale, costAt, taken);
  const boxes = [...labels.values(), ...zoneNames.values()].map((label) => label.box);
  everything.forEach(placeBadge);
  for (const line of pattern ? lines.filter(notable) : lines) arrows.set(line.key, arrowSpot(line, taken, weight));
  return { labels, arrows, badges, zoneNames, boxes, missing };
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
  const pad = paddingOf(shape.kind, form);
  const [w, h] = [(room.w + 2 * pad.x) * scale, (room.h + 2 * pad.y) * scale];
  return { box: { x: x - ax * w, y: y - ay * h, w, h }, form, room, scale, ax, ay, penalty };
}

function* busSpots(bus, scale, level) {
  const { x, w } = bus.box;
  // The label goes on the side that the bus's lines do not head for; on a lone bus, opposite its devices' labels.
  const taps = [...bus.above.taps, ...bus.below.taps];
  const pull = taps.reduce((sum, tap) => sum + Math.sign(tap.heading), 0);
  const sides = pull > 0 || !taps.length ? [1, 0] : [0, 1];
  // Beside a long bar, the label would take width that its generators' labels need.
  if (level === "all" && !taps.length && w >= LONG_BAR && bus.below.devices.length < 2) {
    yield spot(bus, "wide", scale, x, bus.y + 14 + 3 * scale, 0, 0, 0);
  }
  for (const [form, extra] of level === "all" ? [["wide", 0], ["narrow", 1.5]] : [["brief", 0], ["least", 9]]) {
    for (const [ay, penalty] of [[0.6, 0], [0.8, 1], [0.2, 1], [1, 2], [0, 2]]) {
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

const halfWidths = (devices, form) => devices.reduce((sum, { kind, part }) => sum + roomFor(kind, part, form).w / 2, 0);

function* deviceSpots(device, scale, level) {
  const all = level === "all";
  const { x, y, side, symbol, row, bus } = device;
  const [tip, ay] = [y + side * (symbol.h / 2 + CLEAR_OF_RING), side < 0 ? 1 : 0];
  if (row.stacks && all) return yield spot(device, "narrow", Math.min(scale, 1), x + LABEL_GAP, y, 0, 0.5, 0);
  if (row.racked && all) {
    if (row.devices.length === 1) yield spot(device, "narrow", scale, x, tip, 0.5, ay, 0);
    row.roomToGrow ??= Math.min(
      ...row.devices.map((each) => each.slot / (roomFor(each.kind, each.part, "narrow").w + BETWEEN)),
    );
    const fitted = Math.min(Math.max(row.roomToGrow, 1), scale);
    if (row.devices.length > 1) scale = fitted;
    yield spot(device, "narrow", fitted, x, tip, 0.5, ay, fitted < scale ? 2 * CROSSING_COST : 0);
  }
  const sides = row.items[0] === device && row.items.length > 1 ? [1, 0] : [0, 1];
  for (const [form, extra] of all ? [["wide", 0], ["narrow", 1]] : [["brief", 0]]) {
    // A label is centred on its symbol, but two that are close lean away from each other.
    const crowds = (other) => other !== device && Math.abs(other.x - x) < scale * (BETWEEN + halfWidths([device, other], form));
    yield spot(device, form, scale, x, tip, 0.5, ay, extra + (row.devices.some(crowds) ? 4 : 0));
    const height = roomFor(device.kind, device.part, form).h * scale;
    const near = bus.y + side * Math.max(14, Math.abs(y - bus.y) - height / 2);
    for (const [lift, penalty] of [[0, 0], [14, 2]]) {
      for (const ax of sides) {
        const edge = x + (ax ? -1 : 1) * (symbol.w / 2 + CLEAR_OF_RING + 3);
        yield spot(device, form, scale, edge, near + side * lift, ax, ay, 2 + penalty + extra);
      }
    }
    const lean = (DEVICE_SLOT - BETWEEN * scale) / 2;
    for (const ax of sides) yield spot(device, form, scale, x + (ax ? lean : -lean), tip, ax, ay, 1.5 + extra);
  }
}

function* lineSpots(line, scale, level) {
  const terse = level !== "flows" && importance(line.part) > 0;
  const forms = level === "all" ? [["wide", 0], ["narrow", 3]] : [[terse ? "least" : "brief", 0]];
  const points = ALONG_LINE.map((share) => along(line.points, share * line.length));
  for (const [form, extra] of forms) {
    for (const [rank, { x, y, angle }] of points.entries()) {
      // A label as long as its line would hide it.
      const hides = line.length < 60 * scale;
      yield spot(line, form, scale, x, y, 0.5, 0.5, extra + rank / 5 + (hides ? 4 : 0));
      // Hanging off the line keeps the labels of parallel lines from covering each other's line.
      const steep = Math.abs(Math.abs(angle) - 90) < 45;
      const off = hides ? -0.2 : 0.09;
      for (const [ax, ay] of steep ? [[off, 0.5], [1 - off, 0.5]] : [[0.5, off], [0.5, 1 - off]]) {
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
