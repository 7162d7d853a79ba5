// The export buttons in the header of a view.

import { update } from "../app/store.mjs";
import { h, icon } from "../widgets/react.mjs";
import { collect } from "./deck.mjs";
import { copyPicture, viewSubject } from "./index.mjs";

/** The overview is exported with its figures, though the buttons are on its chart. */
const wholeView = (button) => button.closest(".overview") ?? button.closest("[data-view]");

export function ExportButtons() {
  const button = (content, act, more = {}) => {
    const onClick = (event) => act(viewSubject(wholeView(event.currentTarget)));
    return h("button", { type: "button", onClick, ...more }, content);
  };
  const label = "Save as PNG or SVG";
  return h("span", { className: "export-buttons" },
    button("Copy", (subject) => copyPicture(window.simlab.app, subject), { "aria-label": "Copy this view" }),
    button("Add to deck", collect, { "aria-label": "Add to deck: this view" }),
    button(icon("download"), (subject) => update({ subject, dialog: "picture" }), { title: label, "aria-label": label }));
}
