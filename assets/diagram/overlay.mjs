// Editing furniture laid over the diagram: handles, drop targets and previews.

import { SHORTEST_BAR, SYMBOLS } from "./arrange.mjs";
import { along, around, grow, pathData } from "./geometry.mjs";
import { THEMED, node, rect } from "./svg.mjs";
import { drawSymbol } from "./symbols.mjs";

function handle(name, shape, { x, y }, zoom, title) {
  const transform = `translate(${x} ${y}) scale(${1 / Math.max(zoom, 0.5)})`;
  return node("g", { class: "canvas-handle", "data-handle": name, "data-owner": shape.key, transform }, [
    node("title", {}, title),
    node("circle", { r: 12, fill: "transparent" }),
    node("circle", { r: 7.5, class: "canvas-knob" }),
    name === "line" && node("path", { d: "M-4 0H4M0-4V4" }),
  ]);
}

export function drawHandles(subjects, lineStart, { view, shapes }) {
  const nodes = [...new Set(subjects)].filter(Boolean).flatMap((shape) => {
    if (shape.kind === "bus" && shapes.buses.length > 1) {
      const end = { x: shape.box.x + shape.box.w, y: shape.y };
      return [handle("line", shape, end, view.zoom, "Drag to another bus to draw a line")];
    }
    if (shape.kind !== "line") return [];
    // They stand clear of the bars, so that a drag from a bus never catches one.
    const inset = Math.min(32 / Math.max(view.zoom, 0.5), shape.length / 3);
    return [["from", along(shape.points, inset)], ["to", along(shape.points, shape.length - inset)]]
      .map(([end, point]) => handle(end, shape, point, view.zoom, "Drag this end to another bus"));
  });
  return lineStart ? [...nodes, dropTarget(lineStart)] : nodes;
}

export const dropTarget = (bus) => rect(grow(bus.box, 10), { class: "canvas-target", rx: 10 });
export const marquee = (box) => rect(box, { class: "canvas-marquee" });
export const barPreview = ({ x, y }) => rect(around(x, y, SHORTEST_BAR, 10), { class: "canvas-draft-bar", rx: 4 });
const wire = (from, to) => node("path", { class: "canvas-draft-wire", d: pathData([from, to]) });

export function linePreview(from, point, target) {
  return target ? [dropTarget(target), wire(from, target)] : [wire(from, point)];
}

/** A device under the pointer, tied to `bus`; or, given `newBus`, standing on the bus that its drop would make. */
export function devicePreview(kind, point, bus, newBus = null) {
  const side = kind === "generator" ? -1 : 1;
  const at = newBus ? { x: newBus.x, y: newBus.y + side * SYMBOLS[kind].reach } : point;
  const foot = newBus ?? (bus && { x: Math.min(Math.max(at.x, bus.box.x), bus.box.x + bus.box.w), y: bus.y });
  const symbol = drawSymbol(kind, { colour: THEMED.accent, palette: THEMED });
  return [
    bus && dropTarget(bus),
    newBus && barPreview(newBus),
    foot && wire(foot, at),
    node("g", { transform: `translate(${at.x} ${at.y})`, opacity: 0.85 }, symbol),
  ].filter(Boolean);
}
