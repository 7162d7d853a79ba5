// Price as colour behind the network: a glow round each bus of a small case, and a contour map under a large one.

import { grow, union } from "./geometry.mjs";
import { node } from "./svg.mjs";
import { stateOf } from "./wording.mjs";

export const CONTOURED = 50;
const GLOW = 250;
const FADE = [[0, 0.2], [0.35, 0.13], [0.7, 0.04], [1, 0]];
const REACH = 800;
const PIXELS = 420;
const BANDS = 10;

/** `name` keeps the ids of gradients apart where a page holds several diagrams. */
export function drawWash(shapes, legend, period, name) {
  const priced = shapes.buses.filter((bus) => stateOf(bus.part, period).colour);
  if (shapes.buses.length >= CONTOURED) return legend && priced.length ? [contour(priced, legend.stops, period)] : [];
  // The wash is faint, so a few shades serve, and a small change of price redraws none of it.
  const colourOf = (bus) => stateOf(bus.part, period).colour.replace(/(\w)\w/g, "$1");
  const idOf = (colour) => `${name}-${colour.slice(1)}`;
  const gradients = [...new Set(priced.map(colourOf))].sort().map((colour) => node("radialGradient", { id: idOf(colour) },
    FADE.map(([offset, opacity]) => node("stop", { offset, "stop-color": colour, "stop-opacity": opacity })), colour));
  const glows = priced.map((bus) => node("ellipse", {
    cx: bus.x, cy: bus.y, rx: GLOW + bus.box.w / 4, ry: GLOW * 0.85, fill: `url(#${idOf(colourOf(bus))})`,
  }));
  return [node("defs", {}, gradients), ...glows];
}

let last = { key: null, href: null };

function contour(buses, stops, period) {
  const box = grow(union(buses.map(({ x, y }) => ({ x, y }))), REACH);
  const samples = buses.map(({ x, y, part }) => [x - box.x, y - box.y, stateOf(part, period).level ?? 0]);
  const key = samples.join();
  if (key !== last.key) last = { key, href: paint(samples, box, stops) };
  return node("image", {
    class: "canvas-contour", x: box.x, y: box.y, width: box.w, height: box.h, preserveAspectRatio: "none", href: last.href,
  });
}

/** Each pixel takes the mean level of the buses in reach, weighted by nearness, and then its band's colour. */
function paint(samples, box, stops) {
  const step = Math.max(box.w, box.h) / PIXELS;
  const [width, height] = [Math.ceil(box.w / step), Math.ceil(box.h / step)];
  const [sums, weights] = [new Float32Array(width * height), new Float32Array(width * height)];
  const reach = Math.max(REACH / step, 2);
  for (const [across, down, level] of samples) {
    const [x, y] = [across / step, down / step];
    for (let j = Math.max(0, Math.ceil(y - reach)); j < Math.min(height, y + reach); j++) {
      for (let i = Math.max(0, Math.ceil(x - reach)); i < Math.min(width, x + reach); i++) {
        const far = ((i - x) * (i - x) + (j - y) * (j - y)) / (reach * reach);
        if (far >= 1) continue;
        const weight = ((1 - far) * (1 - far)) / (far + 0.01);
        weights[j * width + i] += weight;
        sums[j * width + i] += weight * level;
      }
    }
  }
  const colours = Array.from({ length: BANDS + 1 }, (_, band) => colourAt(stops, band / BANDS));
  const image = new ImageData(width, height);
  weights.forEach((weight, n) => {
    if (!weight) return;
    const band = Math.round((sums[n] / weight) * BANDS);
    image.data.set(colours[band], 4 * n);
    image.data[4 * n + 3] = (55 + (95 * band) / BANDS) * Math.min(1, weight / 6);
  });
  const bitmap = Object.assign(document.createElement("canvas"), { width, height });
  bitmap.getContext("2d", { willReadFrequently: true }).putImageData(image, 0, 0);
  return bitmap.toDataURL();
}

function colourAt(stops, level) {
  const place = level * (stops.length - 1);
  const index = Math.min(Math.floor(place), stops.length - 2);
  const channel = (stop, at) => parseInt(stop.slice(at, at + 2), 16);
  const share = place - index;
  return [1, 3, 5].map((at) => channel(stops[index], at) * (1 - share) + channel(stops[index + 1], at) * share);
}
