// Shapes and placed labels as SVG nodes. `look` is {palette, period, detail, wash, editor} and what is placed;
// `editor` ({selected, highlighted}) is null for an export, which has no editing furniture.

import { drawBadge } from "./badges.mjs";
import { along, clamp, grow, pathData, union } from "./geometry.mjs";
import { paddingOf, showsDevices } from "./labels.mjs";
import { node, rect } from "./svg.mjs";
import { drawSymbol } from "./symbols.mjs";
import { heldToWidth, shorten } from "./text.mjs";
import { ROW_HEIGHT, describe, rowsOf, sizeOf, stateOf } from "./wording.mjs";

const isOut = (shape) => shape.part.in_service === false;

/** The diagram's layers, back to front. */
export function drawDiagram({ buses, devices, lines }, look) {
  // Labelled lines go last, and the labels' own order keeps a line from being drawn over another's label.
  const ordered = [...lines.filter((line) => !look.labels.has(line.key)), ...inLabelOrder(lines, look.labels)];
  const devicesShown = showsDevices(look.detail) ? devices : devices.filter((device) => look.badges.has(device.key));
  return [
    node("g", { class: "canvas-wash" }, look.wash),
    node("g", { class: "canvas-zones" }, drawZones(buses, look)),
    node("g", { fill: "none", "stroke-linejoin": "round" }, ordered.map((line) => redrawn(drawLine, line, look))),
    node("g", {}, devicesShown.map((device) => redrawn(drawDevice, device, look))),
    node("g", {}, labelledLast(buses, look).map((bus) => redrawn(drawBus, bus, look))),
    node("g", { class: "canvas-changes" }, [...lines, ...devices, ...buses].map((shape) => drawBadge(shape, look))),
  ];
}

const drawings = new WeakMap();

/** Most edits change few parts. The others keep their node, which `patch` then passes over. */
function redrawn(draw, shape, look) {
  const { editor, labels, detail, period } = look;
  if (!editor) return draw(shape, look);
  const inputs = [shape.part, labels, detail, period, editor.selected.has(shape.key), editor.highlighted.has(shape.key)];
  const last = drawings.get(shape);
  if (last?.inputs.every((input, n) => input === inputs[n])) return last.drawn;
  drawings.set(shape, { inputs, drawn: draw(shape, look) });
  return drawings.get(shape).drawn;
}

/** Where only some buses are labelled, the others must not be drawn over those labels. */
const labelledLast = (buses, { labels, detail }) =>
  (showsDevices(detail) ? buses : [...buses].sort((a, b) => labels.has(a.key) - labels.has(b.key)));

function inLabelOrder(lines, labels) {
  const waiting = new Set(lines.filter((line) => labels.has(line.key)));
  const ordered = [];
  const visit = (line) => {
    if (!waiting.delete(line)) return;
    labels.get(line.key).covers.forEach(visit);
    ordered.push(line);
  };
  [...waiting].forEach(visit);
  return ordered;
}

function group(shape, state, { editor }, children) {
  const attributes = { "data-kind": shape.kind, "data-id": shape.id };
  const description = describe(shape.kind, shape.part, state);
  if (editor && shape.part.ghost) {
    Object.assign(attributes, { class: "canvas-ghost", role: "img", "aria-label": description });
  } else if (editor) {
    const pressed = String(editor.selected.has(shape.key));
    Object.assign(attributes, { tabindex: "0", role: "button", "aria-label": description, "aria-pressed": pressed });
  }
  return node("g", attributes, [node("title", {}, description), ...children], shape.key);
}

/** The part's hit area, which the style sheet also lights up on hover, focus, selection and highlight. */
function halo(shape, { editor, detail }) {
  if (!editor) return null;
  const lit = editor.highlighted.has(shape.key) ? " canvas-lit" : "";
  if (shape.kind === "line") {
    return node("path", { class: `canvas-trace${lit}`, d: pathData(shape.points), "stroke-width": 16 * detail.weight });
  }
  const box = shape.symbol ? grow(shape.symbol, 6) : grow(shape.box, 8, 12 * detail.weight - 3);
  return rect(box, { class: `canvas-halo${lit}`, rx: shape.kind === "generator" ? 32 : 12 });
}

function drawBus(bus, look) {
  const { palette, detail } = look;
  const state = stateOf(bus.part, look.period);
  const colour = state.alert ? palette.danger : state.colour || palette.ink;
  const thickness = (showsDevices(detail) ? 5 : look.labels.has(bus.key) ? 4.5 : 2.2) * detail.weight;
  const bar = grow(bus.box, 0, thickness - 5);
  return group(bus, state, look, [
    halo(bus, look),
    rect(bar, { class: "canvas-bar", rx: thickness, fill: colour }),
    drawLabel(bus, state, look),
  ]);
}

function drawDevice(device, look) {
  const { palette, detail } = look;
  const { part, x, y, side, bus } = device;
  const state = stateOf(part, look.period);
  const own = part.ghost ? palette.accent : part.colour || palette.ink;
  const colour = state.alert ? palette.danger : isOut(device) ? palette.muted : own;
  const dashes = isOut(device) || part.ghost ? "5 4" : null;
  const weight = Math.min(detail.weight, 2);
  const foot = { x: device.feeder ?? x, y: bus.y + side * 4 };
  const branch = [{ x: foot.x, y }, { x: device.symbol.x + (device.kind === "load" ? 8 : 0), y }];
  const stem = pathData([foot, ...(device.row.stacks ? branch : [{ x, y: y - (side * device.symbol.h) / 2 }])]);
  const { idle, fill } = state;
  const symbol = drawSymbol(device.kind, { colour, palette, side, dashes, weight, idle, fill, technology: part.technology });
  return group(device, state, look, [
    halo(device, look),
    node("path", {
      d: stem, fill: "none",
      stroke: part.ghost ? colour : palette.muted, "stroke-width": 2 * weight, "stroke-dasharray": dashes,
    }),
    node("g", {
      class: "canvas-symbol", transform: `translate(${x} ${y})`, opacity: isOut(device) || state.idle ? 0.6 : null,
    }, symbol),
    drawLabel(device, state, look),
  ]);
}

function drawLine(line, look) {
  const { palette, detail } = look;
  const state = stateOf(line.part, look.period);
  const out = isOut(line) || state.out;
  const alarming = !out && (state.full || state.alert);
  const colour = alarming ? palette.danger : palette.muted;
  const faint = detail.level !== "all" && !alarming;
  const far = !showsDevices(detail);
  const byFlow = 1.8 + 4.7 * clamp(state.share || 0, 0, 1);
  const width = (alarming ? Math.max(byFlow, far ? 5.5 : 4) : byFlow * (far ? 0.55 : faint ? 0.8 : 1)) * detail.weight;
  const arrow = !out && state.direction ? look.arrows.get(line.key) : null;
  const size = 0.45 * detail.weight + width / 8;
  const change = look.editor && look.badges.get(line.key);
  return group(line, state, look, [
    halo(line, look),
    far && alarming && node("path", { d: pathData(line.points), stroke: palette.paper, "stroke-width": 1.8 * width }),
    node("path", {
      class: "canvas-wire", d: pathData(line.points), stroke: colour, "stroke-width": width,
      "stroke-dasharray": out ? `${7 * detail.weight} ${6 * detail.weight}` : null,
      "stroke-opacity": faint && far ? clamp(2.5 / detail.weight, 0.2, 0.55) : out ? 0.55 : faint ? 0.75 : null,
    }),
    change && node("path", {
      class: `canvas-stream${change.direction < 0 ? " canvas-backwards" : ""}`, d: pathData(line.points),
      "stroke-width": width + 3 * detail.weight,
    }),
    arrow && node("path", {
      class: "canvas-arrow", d: "M9 0L-7 8V-8Z", fill: colour,
      transform: `${turnedTo(arrow, state.direction < 0 ? 180 : 0)} scale(${size.toFixed(2)})`,
    }),
    ...(line.part.kind === "hvdc" ? [22, line.length - 22] : []).map((at) => converter(line, at, colour, palette)),
    drawLabel(line, state, look),
  ]);
}

const turnedTo = ({ x, y, angle }, more) =>
  `translate(${x.toFixed(1)} ${y.toFixed(1)}) rotate(${Math.round(angle + more)})`;

function converter(line, length, colour, palette) {
  const { x, y } = along(line.points, length);
  return node("g", { class: "canvas-converter", transform: `translate(${x} ${y})`, stroke: colour }, [
    rect({ x: -12, y: -12, w: 24, h: 24 }, { rx: 2, fill: palette.paper, "stroke-width": 1.8 }),
    node("path", { d: "M-12 12L12-12M-9-5q2-4 4 0t4 0M2 4.5h7M2 8h7", "stroke-width": 1.4 }),
  ]);
}

function drawLabel(shape, state, { labels, palette, editor, detail }) {
  const spot = labels.get(shape.key);
  if (!spot) return null;
  const rows = rowsOf(shape.kind, shape.part, state, spot.form);
  if (!rows.length) return null;
  const pill = shape.kind === "line";
  const size = sizeOf(rows);
  const pad = paddingOf(shape.kind, spot.form);
  const alarming = pill && (state.full || state.alert);
  const [w, h] = [size.w + 2 * pad.x, size.h + 2 * pad.y];
  const box = { x: -spot.ax * w, y: -spot.ay * h, w, h };
  const colours = {
    name: shape.part.ghost ? palette.accent : isOut(shape) ? palette.muted : palette.ink,
    busName: state.price ? palette.muted : palette.ink,
    price: state.colour || palette.ink,
    flow: isOut(shape) || state.out ? palette.muted : palette.ink,
    alert: palette.danger, badge: palette.accent,
  };
  let top = box.y + pad.y;
  const texts = rows.map((row) => {
    const y = top + row.size * 0.98;
    top += row.size * ROW_HEIGHT;
    return node("text", {
      class: `canvas-${row.role}`, x: pill || spot.ax % 1 ? box.x + w / 2 : 0, y,
      "font-size": row.size, "font-weight": row.weight, fill: alarming ? palette.paper : colours[row.role] ?? palette.muted,
      ...(pill && !editor && heldToWidth(row.text, row.size, row.weight)),
    }, row.text);
  });
  const veil = spot.covers.length > 0 || !showsDevices(detail) ? 0.85 : 0;
  const backing = pill
    ? rect(box, {
      rx: Math.min(h / 2, 13), fill: alarming ? palette.danger : palette.paper, stroke: alarming ? null : palette.line,
    })
    : (editor || veil > 0) && rect(grow(box, veil ? 2 : 0, 0), { rx: 5, fill: palette.paper, "fill-opacity": veil });
  const [x, y] = [spot.box.x + spot.ax * spot.box.w, spot.box.y + spot.ay * spot.box.h];
  return node("g", {
    class: "canvas-label",
    transform: `translate(${x.toFixed(1)} ${y.toFixed(1)}) scale(${spot.scale.toFixed(3)})`,
    "text-anchor": pill || spot.ax % 1 ? "middle" : spot.ax ? "end" : "start",
  }, [backing, ...texts]);
}

// Each bus gets its own patch and a zone's patches merge, since one outline round a zone could swallow
// the buses of another.
function drawZones(buses, { labels, zoneNames, palette }) {
  const zones = new Map();
  for (const bus of buses.filter((each) => each.part.zone)) {
    const { name, colour } = bus.part.zone;
    if (!zones.has(name)) zones.set(name, { colour: colour || palette.accent, patches: [] });
    const members = [bus, ...bus.above.devices, ...bus.below.devices];
    const boxes = members.flatMap((shape) => [shape.box, labels.get(shape.key)?.box]);
    const title = zoneNames.get(name);
    boxes.push(title?.bus === bus && title.box);
    zones.get(name).patches.push(rect(grow(union(boxes.filter(Boolean)), 10), { rx: 22 }));
  }
  return [...zones].flatMap(([name, { colour, patches }]) => {
    const title = zoneNames.get(name);
    return [
      node("g", { fill: colour, opacity: 0.12 }, patches),
      title && node("text", {
        class: "canvas-label", x: title.box.x, y: title.box.y + title.size, "font-size": title.size,
        "font-weight": 700, fill: colour,
      }, shorten(String(name), 24)),
    ];
  });
}
