// The dock's tabs, the edge that resizes it, and clicks on its charts over time.

import { state, update, useApp } from "../app/store.mjs";
import { does, h, useEffect, useLayoutEffect, useRef } from "../widgets/react.mjs";

const LEAST_DOCK = 44;
const LEAST_DIAGRAM = 160;
/** These are opened from a menu, and have a tab only while they are open. */
const ON_REQUEST = ["table"];

export function Tabs() {
  const open = useApp("tab");
  const tabs = useApp("tabs").filter(([key]) => key === open || !ON_REQUEST.includes(key));

  function onKeyDown(event) {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step) return;
    const next = (tabs.findIndex(([key]) => key === open) + step + tabs.length) % tabs.length;
    update({ tab: tabs[next][0] });
    event.currentTarget.children[next].focus();
  }

  return h("div", { role: "tablist", className: "tabs", onKeyDown }, tabs.map(([key, title]) => h("button", {
    key, type: "button", role: "tab", "aria-selected": key === open, tabIndex: key === open ? 0 : -1,
    ...does("tab", { name: key }),
  }, title)));
}

export function Splitter() {
  const [height, large] = [useApp("dockHeight"), useApp("dockLarge")];
  useLayoutEffect(() => {
    const dock = document.getElementById("dock");
    dock.style.height = large ? "78%" : height ? `${height}px` : "";
    const timer = setTimeout(() => dispatchEvent(new Event("resize")), 60);
    return () => clearTimeout(timer);
  }, [height, large]);

  function resize(by) {
    const dock = document.getElementById("dock");
    const most = dock.parentElement.clientHeight - LEAST_DIAGRAM;
    update({ dockHeight: Math.round(Math.min(most, Math.max(LEAST_DOCK, dock.offsetHeight + by))), dockLarge: false });
  }

  return h("div", {
    className: "splitter", role: "separator", tabIndex: 0, "aria-label": "Resize the results",
    "aria-orientation": "horizontal", "aria-valuemin": 0, "aria-valuemax": innerHeight,
    "aria-valuenow": state.dockHeight ?? Math.round(innerHeight * 0.36),
    onPointerDown: (event) => event.target.setPointerCapture(event.pointerId),
    onPointerMove(event) {
      if (!event.target.hasPointerCapture(event.pointerId)) return;
      resize(event.target.parentElement.getBoundingClientRect().top - event.clientY);
    },
    onDoubleClick: () => update({ dockHeight: null, dockLarge: false }),
    onKeyDown: (event) => ({ ArrowUp: 30, ArrowDown: -30 })[event.key] && resize(event.key === "ArrowUp" ? 30 : -30),
  });
}

/** Makes a click on the chart beside it, which spans every period, move to the period under the pointer. */
export function PeriodPicker() {
  const mark = useRef();
  useEffect(() => {
    const view = mark.current.parentElement;
    function pick(event) {
      const plot = event.target.closest(".nsewdrag")?.getBoundingClientRect();
      if (!plot || event.button) return;
      const period = Math.floor(((event.clientX - plot.left) / plot.width) * state.periods);
      update({ period: Math.min(Math.max(period, 0), state.periods - 1), playing: false });
    }
    view.addEventListener("pointerdown", pick, true);
    return () => view.removeEventListener("pointerdown", pick, true);
  }, []);
  return h("span", { ref: mark, hidden: true });
}
