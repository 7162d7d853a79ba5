// The two panes: which are shown, and the edge between them.

import { does, h, icon, useLayoutEffect } from "../widgets/react.mjs";
import { state, update, useApp } from "./store.mjs";

const USUAL_SHARE = 42;
const PANES = { diagram: "Diagram", both: "Both", sheet: "View" };

export const togglePane = (pane) => update({ pane: state.pane === pane ? "both" : pane });

export function Splitter() {
  const [pane, share] = [useApp("pane"), useApp("sheetShare") ?? USUAL_SHARE];
  useLayoutEffect(() => {
    const main = document.querySelector("main");
    main.dataset.pane = pane;
    main.style.setProperty("--sheet-share", `${share}%`);
    const timer = setTimeout(() => dispatchEvent(new Event("resize")), 60);
    return () => clearTimeout(timer);
  }, [pane, share]);
  const resize = (to) => update({ sheetShare: Math.round(Math.min(75, Math.max(28, to))) });
  const label = pane === "diagram" ? "Show the sheet (W)" : "Hide the sheet (W)";

  return h("div", { className: "edge" },
    h("div", {
      className: "splitter", role: "separator", tabIndex: 0, "aria-label": "Width of the sheet",
      "aria-orientation": "vertical", "aria-valuemin": 28, "aria-valuemax": 75, "aria-valuenow": share,
      onPointerDown: (event) => event.target.setPointerCapture(event.pointerId),
      onPointerMove(event) {
        if (event.target.hasPointerCapture(event.pointerId)) resize(100 * (1 - event.clientX / innerWidth));
      },
      onDoubleClick: () => update({ sheetShare: null }),
      onKeyDown(event) {
        const step = { ArrowLeft: 3, ArrowRight: -3 }[event.key];
        if (!step) return;
        event.preventDefault();
        resize(share + step);
      },
    }),
    h("button", { type: "button", "aria-label": label, title: label, ...does("diagram_size") },
      icon(pane === "diagram" ? "chevron-left" : "chevron-right")));
}

export function PaneChooser() {
  const shown = useApp("pane");
  return h("span", { className: "segments", role: "group", "aria-label": "Show" },
    ...Object.entries(PANES).map(([pane, label]) =>
      h("button", { type: "button", "aria-pressed": pane === shown, onClick: () => update({ pane }) }, label)));
}
