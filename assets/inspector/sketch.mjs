// A small plot; simlab/ui/parts/sketch.py describes its marks.

import { h } from "../widgets/react.mjs";

const TYPE = 11;

export function Sketch({ marks, x, y, units, size: [width, height], alt }) {
  const left = 8 + 6.4 * Math.max(y[0][1].length, y[1][1].length);
  const labelled = marks.filter((mark) => mark.label);
  // Labels stand in the top margin as a key, where no mark can run through them. A long key takes a second row.
  const rows = labelled.length > 3 ? [labelled.slice(-1), labelled.slice(0, -1)] : [labelled];
  const [right, top, bottom] = [width - 4, 6 + 14 * rows.length, height - 17];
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

  function key(row, n) {
    let end = right;
    return row.toReversed().map(({ shape, dashed, label, colour }) => {
      const words = `${shape === "dot" ? "●" : dashed ? "┅" : "━"} ${label}`;
      const entry = text(words, end, 10 + 14 * n, "end", colour || "var(--ink)");
      end -= 5.8 * words.length + 12;
      return entry;
    });
  }

  return h("svg", { className: "sketch", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": alt },
    h("path", { d: `M${across(0)} ${top}V${bottom}M${left} ${up(0)}H${right}`, stroke: "var(--muted)", fill: "none" }),
    ...marks.map(draw),
    ...y.map(([value, words]) => text(words, left - 4, up(value) + 4, "end")),
    text(x[0][1], left, height - 3, "start"),
    text(`${x[1][1]} ${units[0]}`, right, height - 3, "end"),
    text(units[1], 0, 10, "start"),
    ...rows.flatMap(key));
}
