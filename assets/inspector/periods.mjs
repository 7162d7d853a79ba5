// Time: a plot by period, and the shapes that fill a field.

import { app } from "../app/app.mjs";
import { useApp } from "../app/store.mjs";
import { h, useEffect, useId, useState } from "../widgets/react.mjs";

export function PeriodPlot({ title, values, words, axis: [[low, lowWords], [high, highWords]], colour }) {
  const period = Math.min(useApp("period"), values.length - 1);
  const [width, height, top, bottom] = [340, 70, 21, 64];
  const left = 8 + 6.6 * Math.max(lowWords.length, highWords.length, 3);
  const across = (t) => left + (t / values.length) * (width - 4 - left);
  const up = (value) => bottom - ((value - low) / (high - low || 1)) * (bottom - top);
  const steps = values.map((value, t) => `${across(t)},${up(value)} ${across(t + 1)},${up(value)}`).join(" ");
  const paint = colour || "var(--accent)";
  const text = (content, x, y, textAnchor, fill = "var(--muted)") =>
    h("text", { x, y, textAnchor, fill, fontSize: 12 }, content);
  const middle = across(period + 0.5);

  function onClick(event) {
    const box = event.currentTarget.getBoundingClientRect();
    const share = (((event.clientX - box.x) / box.width) * width - left) / (width - 4 - left);
    app.run("period", { period: Math.floor(share * values.length) });
  }

  const named = { role: "img", "aria-label": `${title}, plotted by period` };
  return h("svg", { className: "sketch period-plot", viewBox: `0 0 ${width} ${height}`, ...named, onClick },
    h("polygon", { points: `${left},${up(0)} ${steps} ${width - 4},${up(0)}`, fill: paint, fillOpacity: 0.15 }),
    h("path", { d: `M${left} ${top}V${bottom}M${left} ${up(0)}H${width - 4}`, stroke: "var(--muted)", fill: "none" }),
    h("polyline", { points: steps, fill: "none", stroke: paint, strokeWidth: values.length > 100 ? 1 : 1.8 }),
    h("path", { d: `M${middle} ${top - 4}V${bottom}`, stroke: "var(--ink)", strokeDasharray: "2 2" }),
    h("circle", { cx: middle, cy: up(values[period]), r: 3.5, fill: "var(--ink)" }),
    text(lowWords, left - 4, bottom + 4, "end"),
    high > low && text(highWords, left - 4, top + 6, "end"),
    text(title, 0, 12, "start"),
    text(`period ${period + 1}: ${words[period]}`, width - 4, 12, "end", "var(--ink)"));
}

export function Shapes({ address, shapes, peak, unit }) {
  const id = useId();
  const [typed, setTyped] = useState(null);
  const [error, setError] = useState("");
  useEffect(() => {
    setTyped(null);
    setError("");
  }, [peak, JSON.stringify(address)]);

  async function fill(shape) {
    const answer = await app.edit({ op: "shape", address, shape, peak: typed ?? peak }, { quiet: true });
    setError(answer?.remedy ?? "");
  }

  return h("div", { className: "field field-number shapes" },
    h("label", { htmlFor: id }, "Shape with a peak of"),
    h("input", { id, value: typed ?? peak, autoComplete: "off", onChange: (event) => setTyped(event.target.value) }),
    h("span", { className: "unit" }, unit),
    h("div", null, shapes.map(([key, label]) =>
      h("button", { key, type: "button", className: "button quiet", onClick: () => fill(key) }, label))),
    error && h("p", { role: "alert", className: "field-error" }, error));
}
