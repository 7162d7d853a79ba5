// From a scene to shapes: how long each busbar is, and where its devices and lines tap it.

import { around, clamp, union } from "./geometry.mjs";
import { routeLines } from "./routes.mjs";
import { stacksOf, standInStack } from "./stacks.mjs";
import { roomFor } from "./wording.mjs";

export const keyOf = (ref) => `${ref.kind}:${ref.id}`;
export const refOf = (shape) => ({ kind: shape.kind, id: shape.id });
export const SHORTEST_BAR = 140;
/** Beyond this many buses, devices stand close together, and are labelled only when zoomed in. */
export const SMALL_CASE = 12;
export const SYMBOLS = {
  generator: { reach: 58, w: 52, h: 52 },
  load: { reach: 48, w: 34, h: 30 },
  storage: { reach: 48, w: 48, h: 30 },
};

const UP = -1;
const DOWN = 1;
const LEVEL = 90;
const LINE_SLOT = 34;
export const DEVICE_SLOT = 62;
const MOST_STRETCH = 2.2;

const shapeOf = (kind, part) => ({ kind, id: part.id, key: keyOf({ kind, id: part.id }), part });
const rowOf = (bus, side) => (side === UP ? bus.above : bus.below);

/** The factor on the buses' y that brings the drawing nearest to the shape of `area`. */
export function stretchToFill({ buses }, bounds, area) {
  const span = union(buses.map((bus) => bus.home)).h;
  if (span < LEVEL) return 1;
  const trimmings = bounds.h - union(buses.map(({ x, y }) => ({ x, y }))).h;
  const wanted = (bounds.w * area.h) / area.w - trimmings;
  return Math.round(20 * clamp(wanted / span, buses.length > SMALL_CASE ? 0.8 : 1, MOST_STRETCH)) / 20;
}

/**
 * `moved` maps bus ids to positions that override the scene's, for a drag that the server has not seen yet.
 * A bus's `home` is its position in the case, before `stretch` multiplies its y.
 */
export function arrange(scene, moved, stretch) {
  const buses = new Map();
  for (const part of scene.buses) {
    const { x, y } = moved.get(part.id) ?? part;
    const home = { x: x ?? 0, y: y ?? 0 };
    const [above, below] = [UP, DOWN].map((side) => ({ side, taps: [], devices: [] }));
    buses.set(part.id, { ...shapeOf("bus", part), home, x: home.x, y: home.y * stretch, above, below });
  }
  const devices = scene.devices.filter((part) => buses.has(part.bus)).map((part) => {
    const device = { ...shapeOf(part.kind, part), bus: buses.get(part.bus) };
    rowOf(device.bus, part.kind === "generator" ? UP : DOWN).devices.push(device);
    return device;
  });
  const lines = scene.lines.filter((part) => buses.has(part.from) && buses.has(part.to))
    .map((part, index) => tapLine(part, index, buses.get(part.from), buses.get(part.to)));
  const all = [...buses.values()];
  for (const bus of all) layOutBus(bus, all);
  for (const line of lines) straighten(line);
  routeLines(lines, all, devices);
  const shapes = [...all, ...devices, ...lines];
  return {
    buses: all, devices, lines,
    byKey: new Map(shapes.map((shape) => [shape.key, shape])),
    bounds: union(shapes.map((shape) => shape.box)),
  };
}

function tapLine(part, index, from, to) {
  const level = Math.abs(from.home.y - to.home.y) < LEVEL;
  const line = { ...shapeOf("line", part), level };
  line.ends = [[from, to], [to, from]].map(([bus, other]) => {
    const side = level || other.y > bus.y ? DOWN : UP;
    const [dx, dy] = [other.x - bus.x, Math.abs(other.y - bus.y)];
    // Taps are ordered by where their lines head, which keeps lines from crossing as they leave the bar.
    // Level lines nest like brackets, the nearest outermost; parallel ones mirror their order to do the same.
    const heading = level ? Math.sign(dx) * (2 + 1 / (1 + Math.abs(dx))) : Math.atan2(dx, dy);
    const tap = { bus, side, heading, order: level ? -Math.sign(dx) * index : index };
    rowOf(bus, side).taps.push(tap);
    bus.linked = true;
    return tap;
  });
  return line;
}

function layOutBus(bus, buses) {
  const rows = [bus.above, bus.below];
  for (const [row, other] of [rows, [bus.below, bus.above]]) {
    if (row.taps.length && !other.taps.length && !other.devices.length) other.devices = row.devices.splice(0);
  }
  for (const row of rows) {
    row.stacks = stacksOf(row, bus, buses);
    fillRow(row, buses.length > SMALL_CASE);
  }
  const length = Math.ceil(Math.max(SHORTEST_BAR, bus.above.needed, bus.below.needed) / 20) * 20;
  bus.box = around(bus.x, bus.y, length, 10);
  for (const row of rows) {
    const slack = (length - row.needed) / row.items.length;
    let x = bus.box.x;
    for (const item of row.items) {
      item.x = x + (item.slot + slack) / 2;
      item.row = row;
      x += item.slot + slack;
    }
    for (const stack of row.stacks ?? []) standInStack(stack, bus);
    for (const device of row.devices) {
      const { reach, w, h } = SYMBOLS[device.kind];
      device.side = row.side;
      device.y ??= bus.y + row.side * reach;
      device.symbol = around(device.x, device.y, w, h);
      device.box = union([device.symbol, row.stacks ? device.symbol : { x: device.x, y: bus.y + row.side * 6 }]);
    }
  }
}

function fillRow(row, packed) {
  row.taps.sort((a, b) => a.heading - b.heading || a.order - b.order);
  const leans = row.taps.some((tap) => tap.heading < 0);
  const left = row.taps.filter((tap) => tap.heading < 0 || (leans && tap.heading === 0));
  const right = row.taps.slice(left.length);
  left.forEach((tap, index) => (tap.lane = index));
  right.forEach((tap, index) => (tap.lane = right.length - 1 - index));
  // A device at an open end of the row can have its label beside it. Otherwise the labels stand in a rack,
  // each in line with its symbol, and the bar grows to make room.
  const openEnds = (left.length ? 0 : 1) + (right.length ? 0 : 1);
  row.racked = !packed && !row.stacks && row.devices.length > openEnds;
  // A network is seen from further away than a lone bus, so its labels need more room to grow.
  const growth = row.devices[0]?.bus.linked ? 1.4 : 1.08;
  for (const tap of row.taps) tap.slot = LINE_SLOT;
  for (const device of row.devices) {
    const width = row.racked ? roomFor(device.kind, device.part, "narrow").w : 0;
    device.slot = Math.max(DEVICE_SLOT, Math.ceil((width * growth + 12) / 20) * 20);
  }
  row.items = [...left, ...(row.stacks ?? row.devices), ...right];
  row.needed = row.items.reduce((sum, item) => sum + item.slot, 0);
}

/** Slide a line's taps into one vertical where their neighbours leave room, to spare it a small kink. */
function straighten(line) {
  if (line.level) return;
  const ranges = line.ends.map((tap) => {
    const index = tap.row.items.indexOf(tap);
    const [before, after, bar] = [tap.row.items[index - 1], tap.row.items[index + 1], tap.bus.box];
    return [
      before ? before.x + (before.slot + tap.slot) / 2 : bar.x + 12,
      after ? after.x - (after.slot + tap.slot) / 2 : bar.x + bar.w - 12,
    ];
  });
  const [low, high] = [Math.max(ranges[0][0], ranges[1][0]), Math.min(ranges[0][1], ranges[1][1])];
  if (low <= high) line.ends[0].x = line.ends[1].x = clamp((line.ends[0].x + line.ends[1].x) / 2, low, high);
}
