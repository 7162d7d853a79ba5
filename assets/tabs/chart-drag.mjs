// Dragging an edge of a block on a chart. The edges are described in simlab/ui/tabs/results/curves_handles.py.

import { edit } from "../app/editing.mjs";
import { state } from "../app/store.mjs";
import { node, patch } from "../diagram/svg.mjs";
import { projection } from "./chart-geometry.mjs";

const SHORTEST_EDGE = 8;
const LEAST_MOVE = 3;
const SNAP_PIXELS = 4;

const ends = ([[x1, y1], [x2, y2]]) => ({ x1, y1, x2, y2 });

function edgeInSight(handle, { at, frame }) {
  const points = handle.edge.map(at);
  const [[x1, y1], [x2, y2]] = points;
  if (Math.min(x1, x2) > frame.x + frame.w || Math.max(y1, y2) < frame.y) return null;
  if (handle.moves === "x") return [[x1, Math.max(Math.min(y1, y2, Math.max(y1, y2) - 12), frame.y)], [x1, Math.max(y1, y2)]];
  const share = Math.min(1, (frame.x + frame.w - x1) / (x2 - x1));
  return x2 - x1 < SHORTEST_EDGE ? null : [[x1, y1], [x1 + share * (x2 - x1), y1 + share * (y2 - y1)]];
}

export function chartHandles(plot) {
  const projected = projection(plot);
  return (plot.layout.meta?.handles ?? []).map((handle, n) => {
    const edge = edgeInSight(handle, projected);
    const attributes = { class: `chart-handle moves-${handle.moves}`, "data-handle": n, "data-name": handle.name };
    return edge && node("line", { ...ends(edge), ...attributes });
  });
}

/** To a multiple of 1, 2 or 5 times a power of ten, no finer than `least`. */
function rounded(value, least) {
  const power = 10 ** Math.floor(Math.log10(least));
  const step = [1, 2, 5, 10].map((times) => times * power).find((each) => each >= least);
  return Number((Math.round(value / step) * step).toPrecision(12));
}

/** The edit is made on release, so the axes hold still under the hand and it is one step to undo. */
export function dragHandle(start, plot, ghost) {
  const line = start.target.closest("[data-handle]");
  if (!line || start.button) return;
  const handle = plot.layout.meta.handles[line.dataset.handle];
  const projected = projection(plot);
  const edge = edgeInSight(handle, projected);
  const across = handle.moves === "x";
  const perPixel = projected.perPixel[across ? 0 : 1] / handle.scale;
  const { period, case: before } = state;
  const gesture = new AbortController();
  let value = handle.value;

  function move(event) {
    const pixels = across ? event.clientX - start.clientX : event.clientY - start.clientY;
    const snapped = rounded(handle.value + pixels * perPixel, Math.abs(SNAP_PIXELS * perPixel));
    value = Math.abs(pixels) < LEAST_MOVE ? handle.value : Math.max(snapped, across ? 0 : -Infinity);
    const shift = (value - handle.value) / perPixel;
    const moved = edge.map(([x, y]) => (across ? [x + shift, y] : [x, y + shift]));
    const { frame } = projected;
    const words = `${handle.name}: ${value.toLocaleString("en", { maximumFractionDigits: 6 })} ${handle.unit}`;
    const right = moved[0][0] > frame.x + frame.w / 2;
    const place = { x: moved[right ? 1 : 0][0], y: Math.max(moved[0][1] - 10, 14), "text-anchor": right ? "end" : "start" };
    patch(ghost, [node("line", ends(moved)), node("text", place, words.replace(": -", ": −"))]);
  }

  function stop() {
    gesture.abort();
    patch(ghost, []);
  }

  function drop() {
    stop();
    if (value !== handle.value && state.case === before) edit({ op: "set_shown", address: handle.address, period, value });
  }

  function cancelOnEscape(event) {
    if (event.key !== "Escape") return;
    event.stopPropagation();
    stop();
  }

  const listeners = { pointermove: move, pointerup: drop, pointercancel: stop, keydown: cancelOnEscape };
  for (const [name, listener] of Object.entries(listeners)) {
    addEventListener(name, listener, { signal: gesture.signal, capture: true });
  }
  start.preventDefault();
  move(start);
}
