// Clicks and drags on a chart over time. simlab/ui/tabs/results/timeline.py is the other half.

import { state, update } from "../app/store.mjs";
import { clamp } from "../diagram/geometry.mjs";
import { h, useEffect, useRef } from "../widgets/react.mjs";

/** Plotly takes a shorter drag for a click. */
const CLICK_PIXELS = 8;

/** The periods at the chart's two edges, counted from 0. */
const edgesOf = (plot) => plot._fullLayout.xaxis.range.map((x) => x - 0.5);

function pick(event, plot) {
  const [[left, right], box] = [edgesOf(plot), plot.querySelector(".nsewdrag").getBoundingClientRect()];
  const period = Math.floor(left + ((event.clientX - box.left) / box.width) * (right - left));
  update({ period: clamp(period, 0, state.periods - 1), playing: false });
}

/** Asks for the periods around the new place, and takes the period on show along if it would be left behind. */
function panned(plot) {
  const [first, end] = edgesOf(plot).map((edge) => clamp(Math.round(edge), 0, state.periods));
  update({ period: clamp(state.period, first, end - 1), playing: false, options: { ...state.options, time_from: first } });
}

/** A click on the chart beside it moves to the period under the pointer. */
export function PeriodPicker() {
  const mark = useRef();
  useEffect(() => {
    const view = mark.current.parentElement;
    function press(down) {
      const plot = down.target.closest(".nsewdrag")?.closest(".js-plotly-plot");
      if (!plot || down.button) return;
      if (plot.layout.dragmode !== "pan") return pick(down, plot);
      const gesture = new AbortController();
      const on = (type, listener) => addEventListener(type, listener, { capture: true, signal: gesture.signal });
      const isDrag = (event) => Math.abs(event.clientX - down.clientX) >= CLICK_PIXELS;
      const end = () => {
        gesture.abort();
        view.classList.remove("panning");
      };
      on("pointermove", (event) => isDrag(event) && view.classList.add("panning"));
      on("pointerup", (event) => (isDrag(event) ? panned(plot) : pick(down, plot)));
      on("pointerup", end);
      on("pointercancel", end);
    }
    view.addEventListener("pointerdown", press, true);
    return () => view.removeEventListener("pointerdown", press, true);
  }, []);
  return h("span", { ref: mark, hidden: true });
}
