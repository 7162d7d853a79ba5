// Time: the slider that chooses the period on show, a plot by period, and the shapes that fill a field.

import { app } from "../app/app.mjs";
import { state, update, useApp } from "../app/store.mjs";
import { does, h, icon, useEffect, useId, useState } from "../widgets/react.mjs";

const DAY = 24 * 60;
const two = (value) => String(value).padStart(2, "0");

/** `06:00–06:30`, with the day if the case has several. The first period starts at midnight. */
function clock(period, periods, minutes) {
  const day = Math.floor((period * minutes) / DAY + 1e-9);
  const time = (after) => {
    const seconds = Math.round((after * minutes - day * DAY) * 60);
    const rest = Number.isInteger(minutes) ? "" : `:${two(seconds % 60)}`;
    const hours = Math.floor(seconds / 3600);
    return `${two(seconds > DAY * 60 ? hours % 24 : hours)}:${two(Math.floor(seconds / 60) % 60)}${rest}`;
  };
  const start = `${periods * minutes > DAY + 1e-6 ? `Day ${day + 1}, ` : ""}${time(period)}`;
  return minutes < DAY ? `${start}–${time(period + 1)}` : start;
}

export function PeriodBar() {
  const [period, periods, playing, scene] = ["period", "periods", "playing", "scene"].map(useApp);
  useEffect(() => {
    if (!playing) return undefined;
    const timer = setInterval(() => {
      // A panel that is still being drawn would be dropped, and never catch up.
      if (document.querySelector("[data-dash-is-loading]")) return;
      const next = Math.min(state.period + 1, state.periods - 1);
      update({ period: next, playing: next < state.periods - 1 });
    }, Math.min(1000, Math.max(200, 18000 / periods)));
    return () => clearInterval(timer);
  }, [playing, periods]);
  if (periods < 2 || !scene) return null;

  const time = clock(period, periods, scene.minutes);
  const step = (action, label, key, symbol, disabled) => h("button", {
    type: "button", className: "button icon", "aria-label": label, title: `${label} (${key})`, disabled,
    ...does(action),
  }, icon(symbol));
  return h("div", { id: "periods", role: "group", "aria-label": "Time" },
    step("play", playing ? "Pause" : "Play", "P", playing ? "pause-fill" : "play-fill", false),
    step("previous_period", "Previous period", ",", "chevron-left", period === 0),
    step("next_period", "Next period", ".", "chevron-right", period === periods - 1),
    h("input", {
      type: "range", min: 1, max: periods, value: period + 1, "aria-label": "Period",
      "aria-valuetext": `${period + 1} of ${periods}, ${time}`,
      onChange: (event) => app.run("period", { period: event.target.value - 1 }),
    }),
    h("output", null, h("strong", null, `Period ${period + 1}`), ` of ${periods} · ${time}`));
}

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
