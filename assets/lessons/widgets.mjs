// The parts of lessons that keep focus or draw: the box for a prediction, gallery pictures and the invitation.

import { app } from "../app/app.mjs";
import { useApp } from "../app/store.mjs";
import { does, h, icon, useEffect, useState } from "../widgets/react.mjs";

export function Prediction({ id, answer, unit }) {
  const [text, setText] = useState(answer);
  useEffect(() => setText(answer), [id, answer]);
  function onSubmit(event) {
    event.preventDefault();
    if (text.trim()) app.run("lesson_answer", { answer: text.trim() });
  }
  const onChange = (event) => setText(event.target.value);
  return h("form", { className: "prediction", onSubmit },
    h("input", { value: text, onChange, "aria-label": "Your prediction", autoComplete: "off" }),
    h("span", null, unit),
    h("button", { className: "button primary" }, "Check"));
}

/** Marks as in simlab/ui/parts/sketch.py, and buses, stretched to fill the picture. */
export function Thumbnail({ marks }) {
  const network = marks.some((mark) => mark.shape === "bus");
  const scale = (axis, from, to) => {
    const values = marks.flatMap((mark) => mark.points.map((point) => point[axis]));
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return (value) => from + (high > low ? (value - low) / (high - low) : 0.5) * (to - from);
  };
  const [across, up] = network ? [scale(0, 40, 160), scale(1, 66, 14)] : [scale(0, 16, 184), scale(1, 72, 8)];
  function draw({ shape, points, colour, opacity, dashed, label }) {
    const placed = points.map(([a, b]) => [across(a), up(b)]);
    const [[x, y], fill] = [placed[0], colour || "var(--ink)"];
    if (shape === "area") return h("polygon", { points: placed.join(" "), fill, fillOpacity: opacity });
    if (shape === "dot") return h("circle", { cx: x, cy: y, r: label ? 4.5 : 2, fill });
    if (shape === "line") {
      const strokeDasharray = dashed ? "5 3" : null;
      return h("polyline", { points: placed.join(" "), fill: "none", stroke: fill, strokeWidth: 2, strokeDasharray });
    }
    return h("g", null, h("rect", { x: x - 19, y: y - 8, width: 38, height: 16, rx: 8, fill }),
      h("text", { x, y: y + 4, textAnchor: "middle", fill: "#fff", fontSize: 11, fontWeight: 600 }, label));
  }
  return h("svg", { viewBox: "0 0 200 80", "aria-hidden": true }, ...marks.map(draw));
}

export function Invitation({ first }) {
  return useApp("inviting") ? h("p", { id: "invitation" }, "New here?",
    h("button", { type: "button", className: "button link", ...does("lesson", { key: first }) }, "Explain a price in one minute"),
    h("button", { type: "button", className: "button icon", "aria-label": "No thanks", ...does("lesson_decline") },
      icon("x"))) : null;
}
