// A slider on one number of the case. A click on the chart beside it sets the same number.

import { app } from "../app/app.mjs";
import { state, update, useApp } from "../app/store.mjs";
import { h, useEffect, useRef, useState } from "../widgets/react.mjs";

const SNAP_PIXELS = 5;

export const Slider = (props) => h(Control, { ...props, key: JSON.stringify(props.address) });

function Control({ address, label, value, words, low, high, step, corners, pins }) {
  const [draft, setDraft] = useState(null);
  const [error, setError] = useState("");
  const root = useRef();
  const now = useRef({ series: null }).current;

  async function apply(next, series) {
    // The usual range follows the value, so it is fixed before the value moves.
    if (Object.entries(pins).some(([name, pin]) => state.options[name] !== pin)) {
      update({ options: { ...state.options, ...pins } });
    }
    setDraft(next);
    const answer = await app.edit({ op: "set", address, value: next }, { series, quiet: true });
    setError(answer?.remedy ?? "");
    if (answer?.error && !now.series) setDraft(null);
  }

  const begin = () => { now.series ??= `slider ${performance.now()}`; };
  function finish() {
    now.series = null;
    if (error || draft === value) setDraft(null);
  }

  useEffect(() => {
    if (!now.series) setDraft(null);
  }, [value, useApp("epoch")]);

  useEffect(() => {
    const panel = root.current.closest(".sweep");
    function pick(event) {
      if (event.button || !event.target.matches(".nsewdrag")) return;
      const box = event.target.getBoundingClientRect();
      const perPixel = (high - low) / box.width;
      const at = low + (event.clientX - box.x) * perPixel;
      const [nearest] = corners.toSorted((a, b) => Math.abs(a - at) - Math.abs(b - at));
      const rounded = Math.min(Math.max(Number((Math.round(at / step) * step).toPrecision(12)), low), high);
      apply(Math.abs(nearest - at) <= SNAP_PIXELS * perPixel ? nearest : rounded, null);
    }
    panel.addEventListener("pointerdown", pick);
    return () => panel.removeEventListener("pointerdown", pick);
  });

  return h("div", { className: "slider", ref: root },
    h("input", {
      type: "range", min: low, max: high, step, value: draft ?? value ?? high,
      "aria-label": label, "aria-valuetext": words,
      onPointerUp: finish, onPointerCancel: finish, onKeyUp: finish, onBlur: finish,
      onPointerDown: begin, onKeyDown: (event) => /^(Arrow|Page|Home|End)/.test(event.key) && begin(),
      onChange: (event) => apply(Number(event.target.value), now.series),
    }),
    h("output", null, words),
    error && h("p", { role: "alert", className: "field-error" }, error));
}
