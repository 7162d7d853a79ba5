// The path of each line between its two taps, chosen to stay clear of busbars and symbols.

import { Occupancy, around, crosses, grow, pathLength, union } from "./geometry.mjs";
import { roomFor } from "./wording.mjs";

const STUB = 36;
const LANE = 38;
// In a grid with more lines than this, detours cost more time than they bring clarity.
const MOST_LINES_DETOURED = 500;

export function routeLines(lines, buses, devices) {
  const obstacles = lines.length <= MOST_LINES_DETOURED ? obstaclesOf(buses, devices) : null;
  for (const line of lines) {
    let least = Infinity;
    for (const points of line.level ? levelRoutes(...line.ends) : slopingRoutes(...line.ends)) {
      const cost = obstacles ? costOf(points, line, obstacles) : 0;
      if (cost < least) [least, line.points] = [cost, points];
      if (!cost) break;
    }
    line.box = union(line.points);
    line.length = pathLength(line.points);
    for (let i = 1; obstacles && i < line.points.length; i++) {
      const [a, b] = [line.points[i - 1], line.points[i]];
      if (a.y === b.y) obstacles.add(grow(union([a, b]), 0, 14), { weight: 2, horizontal: true });
    }
  }
}

function obstaclesOf(buses, devices) {
  const obstacles = new Occupancy();
  for (const bus of buses) obstacles.add(grow(bus.box, 12), { weight: 6, bus });
  for (const device of devices) {
    obstacles.add(grow(device.box, 6), { weight: 4 });
    if (!device.row.racked) continue;
    const { w, h } = roomFor(device.kind, device.part, "narrow");
    obstacles.add(around(device.x, device.y + device.side * (device.symbol.h / 2 + 9 + h / 2), w, h), { weight: 1 });
  }
  return obstacles;
}

function costOf(points, line, obstacles) {
  let cost = 0;
  for (let i = 1; i < points.length; i++) {
    const [a, b] = [points[i - 1], points[i]];
    cost += obstacles.sum(union([a, b]), (box, { weight, bus, horizontal }) => {
      if (horizontal && a.y !== b.y) return 0;
      if ((i === 1 && bus === line.ends[0].bus) || (i === points.length - 1 && bus === line.ends[1].bus)) return 0;
      return crosses(a, b, box) ? weight : 0;
    });
  }
  return cost;
}

function through(from, to, fromY, toY, between = []) {
  const points = [
    { x: from.x, y: from.bus.y + from.side * 4 }, { x: from.x, y: fromY }, ...between,
    { x: to.x, y: toY }, { x: to.x, y: to.bus.y + to.side * 4 },
  ];
  return points.filter((point, i) => !i || point.x !== points[i - 1].x || point.y !== points[i - 1].y);
}

function* levelRoutes(from, to) {
  const depth = Math.max(from.bus.y, to.bus.y) + STUB + 4 + LANE * Math.max(from.lane, to.lane);
  for (let lane = 0; lane < 5; lane++) yield through(from, to, depth + lane * LANE, depth + lane * LANE);
}

function* slopingRoutes(from, to) {
  const gap = Math.abs(to.bus.y - from.bus.y);
  const at = (tap, stub) => tap.bus.y + tap.side * stub;
  const [first, last] = [from, to].map((tap) => Math.min(STUB + 8 + tap.lane * 26, gap / 2));
  if (from.x === to.x) yield [{ x: from.x, y: at(from, 4) }, { x: to.x, y: at(to, 4) }];
  for (const [more, moreAtEnd] of [[0, 0], [40, 0], [0, 40], [40, 40], [95, 0], [0, 95], [95, 95]]) {
    if (first + more + last + moreAtEnd > gap) continue;
    yield through(from, to, at(from, first + more), at(to, last + moreAtEnd));
  }
  for (const y of [at(from, gap / 2), at(from, first), at(to, last)]) yield through(from, to, y, y);
  const middle = (from.x + to.x) / 2;
  for (const aside of [0, 130, -130, 220, -220]) {
    const [fromY, toY, x] = [at(from, first), at(to, last), middle + aside];
    yield through(from, to, fromY, toY, [{ x, y: fromY }, { x, y: toY }]);
  }
}
