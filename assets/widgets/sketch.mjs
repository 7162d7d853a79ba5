// A small plot; simlab/ui/sketch.py describes its marks.

import { h } from "./react.mjs";

const TYPE = 11;

export function Sketch({ marks, x, y, units, size: [width, height], alt }) {
  const left = 8 + 6.4 * Math.max(y[0][1].length, y[1][1].length);
  const [right, top, bottom] = [width - 4, 20, height - 17];
  const across = (value) => left + ((value - x[0][0]) / (x[1][0] - x[0][0])) * (right - left);
  const up = (value) => bottom - ((value - y[0][0]) / (y[1][0] - y[0][0])) * (bottom - top);
  const text = (words, atX, atY, textAnchor, fill = "var(--muted)") =>
    h("text", { x: atX, y: atY, textAnchor, fill, fontSize: TYPE }, words);

  function draw({ shape, points, colour, opacity, dashed }) {
    const paint = colour || "var(--ink)";
    const path = points.map(([a, b]) => `${across(a)},${up(b)}`).join(" ");
    if (shape === "area") return h("polygon", { points: path, fill: paint, fillOpacity: opacity });
    if (shape === "dot") return h("circle", { cx: across(points[0][0]), cy: up(points[0][1]), r: 4, fill: paint });
    return h("polyline", {
      points: path, fill: "none", stroke: paint, strokeWidth: dashed ? 1.2 : 2, strokeDasharray: dashed ? "4 3" : null,
    });
  }

  // Labels stand in the top margin as a key, where no mark can run through them.
  const key = marks.filter((mark) => mark.label).map((mark) => `${mark.shape === "dot" ? "●" : "┅"} ${mark.label}`);
  return h("svg", { className: "sketch", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": alt },
    h("path", { d: `M${across(0)} ${top}V${bottom}M${left} ${up(0)}H${right}`, stroke: "var(--muted)", fill: "none" }),
    ...marks.map(draw),
    ...y.map(([value, words]) => text(words, left - 4, up(value) + 4, "end")),
    text(x[0][1], left, height - 3, "start"),
    text(`${x[1][1]} ${units[0]}`, right, height - 3, "end"),
    text(units[1], 0, 10, "start"),
    text(key.join("  "), right, 10, "end", "var(--ink)"));
}
