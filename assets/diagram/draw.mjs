// Shapes and placed labels as SVG nodes. `look` is {palette, period, detail, labels, arrows, editor};
// `editor` ({selected, highlighted}) is null for an export, which has no editing furniture.

import { SYMBOLS } from "./arrange.mjs";
import { along, clamp, grow, pathData, union } from "./geometry.mjs";
import { PILL, showsDevices } from "./labels.mjs";
import { node } from "./svg.mjs";
import { shorten } from "./text.mjs";
import { ROW_HEIGHT, describe, rowsOf, sizeOf, stateOf } from "./wording.mjs";

export const rect = (box, attributes) =>
  node("rect", { x: box.x, y: box.y, width: box.w, height: box.h, ...attributes });
const isOut = (shape) => shape.part.in_service === false;

/** The diagram's layers, back to front. */
export function drawDiagram({ buses, devices, lines }, look) {
  // Labelled lines go last, and the labels' own order keeps a line from being drawn over another's label.
  const ordered = [...lines.filter((line) => !look.labels.has(line.key)), ...inLabelOrder(lines, look.labels)];
  return [
    node("g", { class: "canvas-zones" }, drawZones(buses, look)),
    node("g", { fill: "none", "stroke-linejoin": "round" }, ordered.map((line) => drawLine(line, look))),
    node("g", {}, showsDevices(look.detail) ? devices.map((device) => drawDevice(device, look)) : []),
    node("g", {}, buses.map((bus) => drawBus(bus, look))),
  ];
}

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
  return rect(box, { class: `canvas-halo${lit}`, rx: shape.kind === "generator" ? 26 : 9 });
}

function drawBus(bus, look) {
  const { palette, detail } = look;
  const state = stateOf(bus.part, look.period);
  const colour = state.alert ? palette.danger : state.colour || palette.ink;
  const thickness = (showsDevices(detail) ? 5 : 3.6) * detail.weight;
  const bar = grow(bus.box, detail.level === "outline" ? 2 * detail.weight : 0, thickness - 5);
  return group(bus, state, look, [
    halo(bus, look),
    rect(bar, { class: "canvas-bar", rx: 4 * detail.weight, fill: colour }),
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
  const symbol = drawSymbol(device.kind, { colour, palette, side, dashes, weight, idle: state.idle, fill: state.fill });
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

/** A device's symbol, centred on the origin. */
export function drawSymbol(kind, { colour, palette, side = 1, dashes = null, weight = 1, idle = false, fill = 0 }) {
  const outline = { stroke: colour, "stroke-width": 2.4 * weight, "stroke-dasharray": dashes, fill: palette.paper };
  const active = !dashes && !idle;
  if (kind === "generator") {
    const r = SYMBOLS.generator.w / 2 - 1;
    return [
      node("circle", { r, ...outline }),
      active && node("circle", { r, fill: colour, "fill-opacity": 0.14 }),
      node("path", {
        d: "M-11 0C-7-11-3-11 0 0S7 11 11 0", fill: "none", stroke: colour, "stroke-width": 2.2 * weight,
        "stroke-linecap": "round",
      }),
    ];
  }
  if (kind === "load") {
    const d = `M-13 ${-12 * side}H13L0 ${12 * side}Z`;
    return [node("path", { d, ...outline, "stroke-linejoin": "round", fill: active ? colour : palette.paper })];
  }
  return [
    rect({ x: -20, y: -12, w: 38, h: 24 }, { rx: 4, ...outline }),
    rect({ x: 19, y: -5, w: 4, h: 10 }, { rx: 1.5, fill: colour }),
    rect({ x: -16, y: -8, w: 30 * clamp(fill || 0, 0, 1), h: 16 }, { rx: 1.5, fill: colour }),
  ];
}

function drawLine(line, look) {
  const { palette, detail } = look;
  const state = stateOf(line.part, look.period);
  const out = isOut(line);
  const colour = !out && (state.full || state.alert) ? palette.danger : palette.muted;
  const faint = detail.level !== "all" && colour === palette.muted;
  const [far, outline] = [!showsDevices(detail), detail.level === "outline"];
  const emphasis = faint ? (outline ? 0.55 : 0.7) : far ? 1.5 : 1;
  const width = (1.8 + 2.6 * clamp(out ? 0 : state.loading || 0, 0, 1.2)) * detail.weight * emphasis;
  const arrow = !out && state.direction ? look.arrows.get(line.key) : null;
  const size = detail.weight * (faint ? 0.75 : 1);
  return group(line, state, look, [
    halo(line, look),
    node("path", {
      class: "canvas-wire", d: pathData(line.points), stroke: colour, "stroke-width": width,
      "stroke-dasharray": out ? `${7 * detail.weight} ${6 * detail.weight}` : null,
      "stroke-opacity": faint && outline ? 0.4 : out || faint ? 0.6 : null,
    }),
    far && !faint && node("path", {
      d: pathData(line.points), stroke: colour, "stroke-width": 4 * width, "stroke-opacity": 0.22,
      "stroke-linecap": "round",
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

function drawLabel(shape, state, { labels, palette, editor }) {
  const spot = labels.get(shape.key);
  if (!spot) return null;
  const rows = rowsOf(shape.kind, shape.part, state, spot.form);
  const pill = shape.kind === "line";
  const size = sizeOf(rows);
  const pad = pill ? PILL : { x: 0, y: 0 };
  const [w, h] = [size.w + 2 * pad.x, size.h + 2 * pad.y];
  const box = { x: -spot.ax * w, y: -spot.ay * h, w, h };
  const colours = {
    name: shape.part.ghost ? palette.accent : isOut(shape) ? palette.muted : palette.ink,
    busName: state.price ? palette.muted : palette.ink,
    price: state.colour || palette.ink,
    flow: isOut(shape) ? palette.muted : palette.ink,
    full: palette.danger, alert: palette.danger, badge: palette.accent,
  };
  let top = box.y + pad.y;
  const texts = rows.map((row) => {
    const y = top + row.size * 0.98;
    top += row.size * ROW_HEIGHT;
    return node("text", {
      class: `canvas-${row.role}`, x: pill || spot.ax % 1 ? box.x + w / 2 : 0, y,
      "font-size": row.size, "font-weight": row.weight, fill: colours[row.role] ?? palette.muted,
    }, row.text);
  });
  const edge = state.full || state.alert ? palette.danger : palette.line;
  const veil = spot.form === "least" ? 0.45 : 0.85;
  const backing = pill
    ? rect(box, { rx: 12, fill: palette.paper, stroke: edge, "stroke-width": 1.2 })
    : (editor || spot.covers.length > 0) &&
      rect(box, { rx: 4, fill: palette.paper, "fill-opacity": spot.covers.length ? veil : 0 });
  const [x, y] = [spot.box.x + spot.ax * spot.box.w, spot.box.y + spot.ay * spot.box.h];
  return node("g", {
    class: "canvas-label",
    transform: `translate(${x.toFixed(1)} ${y.toFixed(1)}) scale(${spot.scale.toFixed(3)})`,
    "text-anchor": pill || spot.ax % 1 ? "middle" : spot.ax ? "end" : "start",
  }, [backing, ...texts]);
}

// Each bus gets its own patch and a zone's patches merge, since one outline round a zone could swallow
// the buses of another.
function drawZones(buses, { labels, zoneNames, palette, detail }) {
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
      title && detail.level !== "outline" && node("text", {
        class: "canvas-label", x: title.box.x, y: title.box.y + title.size, "font-size": title.size,
        "font-weight": 700, fill: colour,
      }, shorten(String(name), 24)),
    ];
  });
}
