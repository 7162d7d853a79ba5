// The canvas and its tools, and the widgets through which a panel draws on it.

import { app, start } from "../app/app.mjs";
import { state, update, useApp, useHas } from "../app/store.mjs";
import { h, useEffect, useLayoutEffect, useRef } from "../widgets/react.mjs";

const SYMBOLS = {
  bus: "M1 7h16v4H1z",
  generator: "M9 1.5a7.5 7.5 0 1 0 .01 0zM5 9q2-4.5 4 0t4 0",
  load: "M2.5 3h13L9 16z",
  storage: "M1 5h14v8H1zM17 7.5v3M4 7v4M7 7v4",
  line: "M3 15L15 3",
};

export function Diagram({ boot }) {
  const host = useRef();
  useLayoutEffect(() => {
    start(host.current, boot);
  }, []);
  return h("div", { id: "diagram", ref: host });
}

export function Tool({ kind, hint }) {
  const button = useRef();
  const ready = useHas("scene");
  useEffect(() => {
    if (ready) app.canvas.bindTool(button.current, kind);
  }, [ready]);
  const solid = kind === "bus" || kind === "load";
  const look = solid ? { fill: "currentColor" } : { fill: "none", stroke: "currentColor", strokeWidth: 1.5 };
  return h("button", { ref: button, type: "button", className: "button tool", title: hint, disabled: !ready },
    h("svg", { viewBox: "0 0 18 18", "aria-hidden": true }, h("path", { d: SYMBOLS[kind], ...look })),
    h("span", null, kind[0].toUpperCase() + kind.slice(1)));
}

export function Hint() {
  const [hint, status] = [useApp("hint"), useApp("status")];
  const text = hint || (["good", "muted"].includes(status.look) && status.detail);
  return h("div", { id: "hint", role: "status" }, text && h("span", null, text));
}

/** Each removes only its own scene, since one panel's may arrive before another's has gone. */
export function Overlay({ scene }) {
  const owner = useRef();
  const others = () => state.overlays.filter((each) => each.owner !== owner);
  useEffect(() => {
    update({ overlays: [...others(), { ...scene, owner }] });
  }, [scene]);
  useEffect(() => () => state.overlays.length && update({ overlays: others() }), []);
  return null;
}

/** Badges for one period, drawn for as long as it is on the page. */
export function Explanation({ badges, period, caption, lit: parts }) {
  useEffect(() => app.canvas.explain({ badges, period, caption }), [JSON.stringify([badges, period, caption])]);
  return h(Highlight, { parts });
}

const lit = new Map();

export function Highlight({ parts }) {
  const self = useRef();
  useEffect(() => {
    const show = () => app.canvas.setHighlight([...lit.values()].flat());
    lit.set(self, parts);
    show();
    return () => {
      lit.delete(self);
      show();
    };
  }, [JSON.stringify(parts)]);
  return null;
}
