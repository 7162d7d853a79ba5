// The slider that chooses the period on show, drawn as a small chart of load and price.

import { app } from "../app/app.mjs";
import { state, update, useApp } from "../app/store.mjs";
import { isRefreshing } from "../app/view.mjs";
import { does, h, icon, useEffect } from "../widgets/react.mjs";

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

/** A step for each period, in a box that is one unit wide a period and 100 high. It breaks where a value is null. */
function steps(values, top, bottom) {
  const known = values.filter((value) => value !== null);
  const [low, high] = [Math.min(0, ...known), Math.max(0, ...known)];
  const up = (value) => (bottom - ((value - low) / (high - low || 1)) * (bottom - top)).toFixed(1);
  const step = (value, t) => `${t && values[t - 1] !== null ? "V" : `M${t} `}${up(value)}H${t + 1}`;
  return values.map((value, t) => (value === null ? "" : step(value, t))).join("");
}

function chart({ load, price, every }, period) {
  return h("svg", { viewBox: `0 0 ${load.length} 100`, preserveAspectRatio: "none", "aria-hidden": true },
    h("path", { className: "period-load", d: `${steps(load, 14, 100)}V100H0Z` }),
    h("rect", { className: "period-now", x: Math.floor(period / every), width: 1, height: 100 }),
    h("path", { className: "period-price", d: steps(price, 6, 94) }));
}

export function PeriodBar() {
  const [period, periods, playing, scene] = ["period", "periods", "playing", "scene"].map(useApp);
  const overlay = useApp("overlays").at(-1);
  useEffect(() => {
    if (!playing) return undefined;
    const timer = setInterval(() => {
      // A panel that is still being drawn would be dropped, and never catch up.
      if (isRefreshing()) return;
      const next = Math.min(state.period + 1, state.periods - 1);
      update({ period: next, playing: next < state.periods - 1 });
    }, Math.min(1000, Math.max(200, 18000 / periods)));
    return () => clearInterval(timer);
  }, [playing, periods]);
  if (periods < 2 || !scene) return null;

  const { timeline, page } = overlay?.timeline ? overlay : scene;
  const place = period - page.first;
  const time = timeline?.standsFor?.[place] ?? clock(period, periods, scene.minutes);
  const [load, price] = [timeline?.loadWords[place], timeline?.priceWords[place]];
  const step = (action, label, key, symbol, disabled) => h("button", {
    type: "button", className: "button icon", "aria-label": label, title: `${label} (${key})`, disabled,
    ...does(action),
  }, icon(symbol));
  return h("div", { id: "periods", role: "group", "aria-label": "Time" },
    step("play", playing ? "Pause" : "Play", "P", playing ? "pause-fill" : "play-fill", false),
    step("previous_period", "Previous period", ",", "chevron-left", period === 0),
    step("next_period", "Next period", ".", "chevron-right", period === periods - 1),
    h("div", { className: "period-chart", style: { "--periods": periods } },
      timeline && chart(timeline, period),
      h("input", {
        type: "range", min: 1, max: periods, value: period + 1, "aria-label": "Period",
        "aria-valuetext": [`${period + 1} of ${periods}`, time, load && `load ${load}`, price].filter(Boolean).join(", "),
        onChange: (event) => app.run("period", { period: event.target.value - 1 }),
      })),
    h("output", null,
      h("span", null, h("strong", null, `Period ${(period + 1).toLocaleString("en")}`), ` of ${periods.toLocaleString("en")} · ${time}`),
      h("span", null, load && h("span", { className: "period-load" }, load), price && h("span", { className: "period-price" }, price))));
}
