// A recent case as a small one-line diagram, drawn from the outline in summary.mjs.

import { h } from "../widgets/react.mjs";

const [WIDTH, HEIGHT] = [128, 80];
/** Beyond this many buses there is no room for devices, and each bus is a dot. */
const MOST_DETAILED = 8;
const MOST_DEVICES_A_SIDE = 6;
const PITCH = 9;

export function CaseThumbnail({ outline }) {
  const detailed = outline.buses.length <= MOST_DETAILED;
  const places = fitted(outline.buses, detailed ? 22 : 6);
  const wires = outline.lines.map(([from, to]) => `M${places[from]}L${places[to]}`).join("");
  const zoom = outline.buses.length === 1 ? 2 : 1;
  const buses = outline.buses.map((bus, n) =>
    h("g", { transform: `translate(${places[n]}) scale(${zoom})` }, ...(detailed ? busbar(bus) : [dot(bus)])));
  return h("svg", { className: "case-thumbnail", viewBox: `0 0 ${WIDTH} ${HEIGHT}`, "aria-hidden": true },
    h("path", { d: wires, className: "wire", strokeWidth: detailed ? 1.2 : 0.5 }), ...buses);
}

function fitted(buses, margin) {
  const along = (axis, length) => {
    const values = buses.map((bus) => bus[axis]);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return values.map((value) => (high > low ? margin + (value - low) / (high - low) * (length - 2 * margin) : length / 2));
  };
  const [xs, ys] = [along("x", WIDTH), along("y", HEIGHT)];
  return xs.map((x, n) => [x, ys[n]]);
}

const dot = (bus) => h("circle", { r: 1.8, fill: bus.colour });

function busbar({ colour, devices }) {
  const above = devices.filter(({ kind }) => kind !== "load").slice(0, MOST_DEVICES_A_SIDE);
  const below = devices.filter(({ kind }) => kind === "load").slice(0, MOST_DEVICES_A_SIDE);
  const width = Math.max(above.length, below.length, 2) * PITCH + 4;
  const row = (side) => side.map((device, n) => symbol(device, (n - (side.length - 1) / 2) * PITCH));
  return [...row(above), ...row(below), h("rect", { x: -width / 2, y: -2, width, height: 4, rx: 2, fill: colour })];
}

function symbol({ kind, colour }, x) {
  const shapes = {
    generator: h("circle", { cy: -10, r: 3.6, fill: colour }),
    storage: h("rect", { x: -3, y: -14, width: 6, height: 8, rx: 1 }),
    load: h("path", { d: "M-3.5 7h7l-3.5 6z" }),
  };
  const stem = h("path", { d: kind === "load" ? "M0 0v8" : "M0 0v-8", className: "wire" });
  return h("g", { transform: `translate(${x})` }, stem, shapes[kind]);
}
