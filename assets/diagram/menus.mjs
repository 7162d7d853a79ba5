// The two small menus of the left pane: presets for a new unit, and what the labels show.

import { app } from "../app/app.mjs";
import { update, useApp, useHas } from "../app/store.mjs";
import { h, icon, useEffect, useRef, useState } from "../widgets/react.mjs";
import { USUAL_LABELS } from "./chosen.mjs";
import { glyphOf } from "./symbols.mjs";

/** `items(close)` gives the menu's content. It also closes on Escape, or when pointer or focus goes elsewhere. */
function Menu({ id, label, face, items }) {
  const [open, setOpen] = useState(false);
  const [holder, button] = [useRef(), useRef()];
  const ready = useHas("scene");
  useEffect(() => {
    if (!open) return undefined;
    const leave = (event) => holder.current.contains(event.target) || setOpen(false);
    const events = ["pointerdown", "focusin"];
    for (const name of events) document.addEventListener(name, leave);
    return () => events.forEach((name) => document.removeEventListener(name, leave));
  }, [open]);

  function close() {
    setOpen(false);
    button.current.focus();
  }

  function onKeyDown(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!open || !(step || event.key === "Escape")) return;
    event.preventDefault();
    event.stopPropagation();
    if (!step) return close();
    const stops = [...holder.current.querySelectorAll("button, input")];
    stops.at((stops.indexOf(event.target) + step) % stops.length).focus();
  }

  return h("div", { id, className: "stage-menu", ref: holder, onKeyDown },
    h("button", {
      ref: button, type: "button", className: "button", title: label, "aria-label": label, "aria-expanded": open,
      disabled: !ready, onClick: () => setOpen(!open),
    }, face),
    open && h("div", { role: "group", "aria-label": label }, items(close)));
}

function Preset({ technology, name, offer, colour, close }) {
  const button = useRef();
  useEffect(() => app.canvas.bindTool(button.current, "generator", { technology }), []);
  const { solid, stroked } = glyphOf(technology);
  return h("button", { ref: button, type: "button", className: "button", "aria-label": `Add ${name}`, onClick: close },
    h("svg", { viewBox: "-16 -16 32 32", className: "canvas-technology", "aria-hidden": true },
      h("path", { d: solid, fill: colour }),
      h("path", { d: stroked, fill: "none", stroke: colour, strokeWidth: 2.6, strokeLinecap: "round" })),
    name, h("small", null, offer));
}

export function Presets({ presets }) {
  const offers = useApp("scene")?.presetOffers;
  const items = (close) =>
    presets.map((preset) => h(Preset, { key: preset.technology, ...preset, offer: offers[preset.technology], close }));
  return h(Menu, { id: "presets", label: "Kinds of generator", face: icon("chevron-down"), items });
}

export function LabelChooser() {
  const chosen = useApp("labels") ?? USUAL_LABELS;
  const ready = useHas("scene");
  useEffect(() => {
    if (ready) app.canvas.setLabels(chosen);
  }, [chosen, ready]);
  const items = () => Object.keys(USUAL_LABELS).map((key) => h("label", { key },
    h("input", { type: "checkbox", checked: chosen[key], onChange: () => update({ labels: { ...chosen, [key]: !chosen[key] } }) }),
    key[0].toUpperCase() + key.slice(1)));
  return h(Menu, { id: "label-chooser", label: "Labels", face: "Labels", items });
}
