// Names each series where it is drawn. Only the browser knows how large the chart and its words are.

import { FONT, LIGHT, node } from "../diagram/svg.mjs";
import { crosses, edgesOf, holds, nearFrame, outlineOf, overlap, pathsOf, projection, within } from "./chart-geometry.mjs";

const GAP = 4;
const STEP = 6;
const SWATCH = 15;
const MOST_EDGES_TRIED = 60;
const AROUND = [[1, -1], [1, 1], [-1, -1], [-1, 1], [0, -1], [0, 1], [1, 0], [-1, 0]];
const pen = document.createElement("canvas").getContext("2d");

/** Undoes `escape` in simlab/ui/parts/charts.py. */
const ESCAPED = { "&lt;": "<", "&gt;": ">", "&#37;": "%", "&#36;": "$", "&amp;": "&" };
const unescaped = (text) => text.replace(/&(lt|gt|amp|#3[67]);/g, (entity) => ESCAPED[entity]);

/** SVG nodes for a plot's named traces, and for the labels in its `layout.meta`. */
export function chartLabels(plot) {
  const sheet = new Sheet(plot);
  const named = sheet.series.filter(({ trace }) => trace.showlegend);
  const points = named.filter(({ trace }) => trace.mode === "markers");
  const others = named.filter((series) => !points.includes(series));
  const homeless = points.filter((series) => !sheet.nameSeries(series));
  for (const label of plot.layout.meta?.labels ?? []) sheet.addLabel(label);
  homeless.push(...others.filter((series) => !sheet.nameSeries(series)));
  for (const series of homeless) sheet.addKey(series);
  return sheet.nodes;
}

class Sheet {
  nodes = [];
  taken = [];

  constructor(plot) {
    this.size = plot._fullLayout.font.size;
    this.main = projection(plot);
    const traces = plot.data.filter((trace) => trace.line);
    this.series = traces.map((trace) => {
      const { at, frame } = projection(plot, trace);
      const detail = trace.meta?.detail ?? "";
      const words = unescaped(trace.name);
      const name = detail ? words.slice(0, -detail.length - 1) : words;
      const zero = at([0, 0])[1];
      return { trace, frame, zero, paths: pathsOf(trace, at).map((path) => nearFrame(path, frame)), name, detail };
    });
    this.lines = this.series.filter(({ trace }) => trace.line.width > 1).flatMap(({ paths }) => paths.flatMap(edgesOf));
    // An axis at zero would strike a label through, as a series would.
    const frames = new Map(this.series.map(({ zero, frame }) => [zero, frame]));
    for (const [zero, { x, y, w, h }] of frames) if (zero > y && zero < y + h - 1) this.lines.push([[x, zero], [x + w, zero]]);
    for (const { x0, x1 } of plot.layout.shapes ?? []) {
      const [x] = this.main.at([x0, 0]);
      if (x0 === x1) this.lines.push([[x, 0], [x, plot._fullLayout.height]]);
    }
    const filled = this.series.filter(({ trace }) => trace.fill);
    this.areas = filled.flatMap(({ paths }) => paths.map(outlineOf));
    this.solids = filled.filter(({ trace }) => isSolid(trace.fillcolor)).flatMap(({ paths }) => paths.map(outlineOf));
    const dots = this.series.filter(({ trace }) => trace.mode === "markers").flatMap(({ paths }) => paths.flat());
    this.taken = dots.map(([x, y]) => ({ x: x - GAP, y: y - GAP, w: 2 * GAP, h: 2 * GAP }));
  }

  /** Words as they would be set: a bold name, and `more` after it or under it. */
  set(name, more = "", stacked = false) {
    pen.font = `600 ${this.size}px ${FONT}`;
    const bold = pen.measureText(name).width;
    pen.font = `400 ${this.size}px ${FONT}`;
    const plain = more ? pen.measureText(stacked ? more : ` ${more}`).width : 0;
    const size = { w: 2 + (stacked ? Math.max(bold, plain) : bold + plain), h: (this.size + 2) * (stacked ? 2 : 1) };
    return { name, more, stacked, size };
  }

  /** On one line, and then on two. */
  settings(name, more) {
    return more ? [this.set(name, more), this.set(name, more, true)] : [this.set(name)];
  }

  isVacant(box, frame) {
    const padded = { ...box, x: box.x - GAP, w: box.w + 2 * GAP };
    return within(box, frame) && !this.taken.some((other) => overlap(padded, other));
  }

  isFree(box, frame) {
    return this.isVacant(box, frame) && !this.lines.some((edge) => crosses(edge, box));
  }

  isBlank(box, areas = this.areas) {
    return !areas.some((outline) => holds(outline, box) || outline.some((edge) => crosses(edge, box)));
  }

  write(box, { name, more, stacked }, fill, look) {
    this.taken.push(box);
    const place = { x: box.x + (stacked ? box.w / 2 : 1), y: box.y + 1 + 0.86 * this.size };
    const type = { "font-size": this.size, "font-family": FONT, "text-anchor": stacked ? "middle" : "start" };
    const rest = more && node("tspan", stacked ? { x: place.x, dy: this.size + 2 } : {}, more);
    const words = [node("tspan", { "font-weight": 600 }, more && !stacked ? `${name}\u00a0` : name), rest];
    this.nodes.push(node("text", { ...place, ...type, fill, style: `--own: ${fill}`, class: `chart-label ${look}` }, words));
  }

  /** In full at the first free spot, or else by name alone. With no room, the hover text must do. */
  addLabel({ name, detail, spots }) {
    for (const words of [...this.settings(name, detail), this.set(name)]) {
      const boxes = spots.map(([x, y, ...side]) => beside(this.main.at([x, y]), side, words.size));
      const box = boxes.find((each) => this.isFree(each, this.main.frame) && this.isBlank(each, this.solids));
      if (box) return this.write(box, words, LIGHT.ink, "ink");
    }
  }

  nameSeries(series) {
    const { trace, frame } = series;
    const free = (box) => this.isFree(box, frame);
    for (const words of this.settings(series.name, series.detail)) {
      const boxes = trace.fill ? this.boxesInside(series, words.size) : boxesAlong(series, words.size);
      const clear = !trace.fill && boxes.find((each) => free(each) && this.isBlank(each));
      const box = clear || boxes.find((each) => free(each) && (trace.fill || this.isBlank(each, this.solids)));
      if (!box) continue;
      this.write(box, words, ...trace.fill ? inkOn(trace.fillcolor) : [opaque(trace.line.color), "coloured"]);
      return true;
    }
    return false;
  }

  /** Those nearest the middle of the area come first. */
  boxesInside({ paths, frame }, size) {
    const outline = outerEdges(paths.flatMap(outlineOf));
    const fits = (box) => !outline.some((edge) => crosses(edge, box)) && holds(outline, box);
    const boxes = grid(boundsOf(paths.flat(), frame), size).filter(fits);
    const mean = (key) => boxes.reduce((sum, box) => sum + box[key], 0) / boxes.length;
    const [x, y] = [mean("x"), mean("y")];
    return boxes.sort((a, b) => Math.hypot(a.x - x, a.y - y) - Math.hypot(b.x - x, b.y - y));
  }

  /** A series with no room for its name gets a swatch, in the blank space nearest to it. */
  addKey({ trace, name, detail, frame, paths }) {
    const words = this.set(name, detail);
    const { size } = words;
    const own = boundsOf(paths.flat(), frame);
    const distance = (box) => Math.hypot(box.x + box.w / 2 - own.x - own.w / 2, box.y - own.y - own.h / 2);
    const boxes = grid(frame, { w: Math.min(size.w + SWATCH, frame.w - GAP), h: size.h + GAP });
    boxes.sort((a, b) => distance(a) - distance(b));
    const box = boxes.find((each) => this.isFree(each, frame) && this.isBlank(each))
      ?? boxes.find((each) => this.isFree(each, frame)) ?? boxes.find((each) => this.isVacant(each, frame));
    if (!box) return;
    const swatch = { x: box.x + 1, y: box.y + box.h / 2 - 5, width: 10, height: 10, rx: 2 };
    const outline = opaque(trace.line.color);
    this.nodes.push(node("rect", { ...swatch, fill: trace.line.color, stroke: outline }));
    this.taken.push(box);
    this.write({ ...size, x: box.x + SWATCH, y: box.y + GAP / 2 }, words, LIGHT.ink, "ink");
  }
}

/** `across` and `down` are −1, 0 or 1: the side of the point on which the box lies. */
function beside([x, y], [across, down], { w, h }) {
  return { x: x - w / 2 + across * (w / 2 + 2 * GAP), y: y - h / 2 + down * (h / 2 + GAP), w, h };
}

/** Beside the longest level stretches first. */
function boxesAlong({ paths, frame }, size) {
  const inSight = ([x, y]) => [clamp(x, frame.x, frame.x + frame.w), clamp(y, frame.y, frame.y + frame.h)];
  // What runs above or below the frame would pass for a level stretch along its edge.
  const isSeen = ([[, y1], [, y2]]) => Math.max(y1, y2) > frame.y - 1 && Math.min(y1, y2) < frame.y + frame.h + 1;
  const seen = (path) => edgesOf(path).filter(isSeen).map((edge) => edge.map(inSight));
  const edges = paths.flatMap((path) => (path.length > 1 ? seen(path) : [[path[0], path[0]]]));
  const length = ([[x1, y1], [x2, y2]]) => Math.abs(x2 - x1) + Math.abs(y2 - y1) / 10;
  const longest = edges.sort((a, b) => length(b) - length(a)).slice(0, MOST_EDGES_TRIED);
  return longest.flatMap(([[x1, y1], [x2, y2]]) => [0.5, 0.75, 0.25, 1, 0].flatMap((share) => {
    const point = [x1 + share * (x2 - x1), y1 + share * (y2 - y1)];
    const sides = x1 === x2 ? AROUND : [[0, -1], [0, 1], ...AROUND.slice(0, 4)];
    return sides.map((side) => beside(point, side, size));
  }));
}

/** Where two shapes of one area meet side by side, only the step between them is an edge. */
function outerEdges(edges) {
  const uprights = new Map();
  const others = [];
  for (const edge of edges) {
    const [[x1, y1], [x2, y2]] = edge;
    if (x1 === x2) uprights.set(x1, [...uprights.get(x1) ?? [], y1, y2]);
    else others.push(edge);
  }
  for (const [x, ends] of uprights) {
    ends.sort((a, b) => a - b);
    for (let n = 0; n < ends.length; n += 2) if (ends[n] < ends[n + 1]) others.push([[x, ends[n]], [x, ends[n + 1]]]);
  }
  return others;
}

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

function boundsOf(points, frame) {
  const xs = points.map(([x]) => clamp(x, frame.x, frame.x + frame.w)).sort((a, b) => a - b);
  const ys = points.map(([, y]) => clamp(y, frame.y, frame.y + frame.h)).sort((a, b) => a - b);
  return { x: xs[0], y: ys[0], w: xs.at(-1) - xs[0], h: ys.at(-1) - ys[0] };
}

function grid(bounds, { w, h }) {
  const boxes = [];
  const across = Math.max(STEP, bounds.w / 50);
  const down = clamp(bounds.h / 80, 2, STEP);
  for (let y = bounds.y + 1; y + h <= bounds.y + bounds.h; y += down) {
    for (let x = bounds.x + 2; x + w <= bounds.x + bounds.w; x += across) boxes.push({ x, y, w, h });
  }
  return boxes;
}

const opaque = (colour) => colour.replace(/^rgba\((.*),[^,]*\)$/, "rgb($1)");
const channels = (colour) => colour.match(/[\d.]+/g).map(Number);
const isSolid = (fill) => channels(fill)[3] >= 0.7;

/** The colour and class of words on a fill. The page shows through a pale one, so there they follow the theme. */
function inkOn(fill) {
  if (!isSolid(fill)) return [LIGHT.ink, "ink"];
  const [red, green, blue] = channels(fill);
  return [0.3 * red + 0.59 * green + 0.11 * blue < 135 ? "#fff" : LIGHT.ink, "on-fill"];
}
