// The price scale and the caption, each drawn from its top left corner as {nodes, w, h}.

import { node, rect } from "./svg.mjs";
import { textWidth, wrap } from "./text.mjs";

const NOTHING = { nodes: [], w: 0, h: 0 };
const SIZE = 13;

export function drawLegend(legend, palette, gradientId, ramp = 96) {
  if (!legend?.stops?.length) return NOTHING;
  const [low, high] = [String(legend.low ?? ""), String(legend.high ?? "")];
  const start = 12 + textWidth(low, SIZE) + 8;
  const [w, h] = [start + ramp + 8 + textWidth(high, SIZE) + 12, 30];
  const stops = legend.stops.map((colour, index) =>
    node("stop", { offset: index / Math.max(1, legend.stops.length - 1), "stop-color": colour }));
  const text = (x, content) => node("text", { x, y: 19.5, "font-size": SIZE, fill: palette.ink }, content);
  const nodes = [
    node("linearGradient", { id: gradientId }, stops),
    rect({ x: 0, y: 0, w, h }, { rx: 9, fill: palette.paper, "fill-opacity": 0.7 }),
    text(12, low),
    rect({ x: start, y: 11, w: ramp, h: 8 }, { rx: 4, fill: `url(#${gradientId})` }),
    text(start + ramp + 8, high),
  ];
  return { nodes, w, h };
}

export function drawCaption(caption, palette, room) {
  if (!caption) return NOTHING;
  const rows = wrap(String(caption), Math.max(20, Math.floor((room - 20) / 7.6)));
  const [w, h] = [Math.max(...rows.map((row) => textWidth(row, 14, 500))) + 20, rows.length * 18 + 12];
  const nodes = [
    rect({ x: 0, y: 0, w, h }, { rx: 9, fill: palette.paper, "fill-opacity": 0.9 }),
    ...rows.map((row, index) =>
      node("text", { x: 10, y: 20 + index * 18, "font-size": 14, "font-weight": 500, fill: palette.ink }, row)),
  ];
  return { nodes, w, h };
}

export const enlarged = ({ nodes, w, h }, scale) =>
  ({ nodes: scale === 1 ? nodes : [node("g", { transform: `scale(${scale})` }, nodes)], w: w * scale, h: h * scale });

export const positioned = (drawn, name, x, y) =>
  node("g", { class: `canvas-${name}`, transform: `translate(${Math.round(x)} ${Math.round(y)})` }, drawn.nodes);
